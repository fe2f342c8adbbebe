/* A fabric with and without the autonomic management, at several sizes, and what that shows. */
#include "model/fabric/experiment.h"

#include <math.h>
#include <stdatomic.h>

#include "base/parallel.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"

#define BATCH 2048
/* A hot cluster has this many times the mean load, and this share of its pages meet contention. */
#define HOT_LOAD 1.5
#define HOT_SHARE 0.01
#define WORTHWHILE_IOPS 1.05
#define WORTHWHILE_LATENCY 1.1
#define HARMFUL 0.98
#define IDLE_PERCENT 10
#define SATURATED_PERCENT 90
#define MOST_NAMED 12

const char *const arm_names[] = { "baseline", "autonomic", NULL };

static struct trial *add_trial(struct pool *pool, struct experiment *experiment,
			       const struct fabric *fabric, const struct synthetic *workload,
			       bool managed)
{
	struct trial *trial = pool_alloc(pool, 1, sizeof(*trial));
	struct sim_setup setup = experiment->setup;

	trial->fabric = trial->addresses = setup.fabric = fabric;
	trial->workload = *workload;
	trial->sims[AUTONOMIC] = managed ? sim_start(pool, &setup) : NULL;
	setup.management = MANAGE_WATCH;
	trial->sims[BASELINE] = sim_start(pool, &setup);
	return *APPEND(pool, experiment->all) = trial;
}

struct trial *experiment_add(struct pool *pool, struct experiment *experiment,
			     const struct fabric *fabric, const struct synthetic *workload)
{
	return add_trial(pool, experiment, fabric, workload, true);
}

void experiment_add_remedy(struct pool *pool, struct experiment *experiment,
			   const struct fabric *fabric)
{
	struct trial *trial =
		add_trial(pool, experiment, fabric, &experiment->main->workload, false);

	trial->addresses = experiment->main->fabric;
	*APPEND(pool, experiment->remedies) = trial;
}

struct shift {
	const struct trials *trials;
	atomic_size_t next;
};

static bool generate(void *context, unsigned index, struct error *err)
{
	struct shift *shift = context;
	struct request requests[BATCH];
	struct generator generator;

	(void)index;
	for (size_t task; (task = shift->next++) < ARMS * shift->trials->count;) {
		const struct trial *trial = shift->trials->items[task / ARMS];

		if (!trial->sims[task % ARMS])
			continue;
		generator_start(&generator, &trial->workload, trial->addresses);
		for (size_t count; (count = generator_fill(&generator, requests, BATCH));)
			if (!sim_take(trial->sims[task % ARMS], requests, count, err))
				return false;
	}
	return true;
}

bool experiment_generate(const struct experiment *experiment, struct error *err)
{
	struct shift shift = { &experiment->all, 0 };

	return parallel_run((unsigned)MIN_OF(parallel_cores(), ARMS * experiment->all.count),
			    generate, &shift, err);
}

double trial_iops_gain(const struct trial *trial)
{
	return trial->arms[AUTONOMIC].iops / trial->arms[BASELINE].iops;
}

double trial_latency_gain(const struct trial *trial)
{
	return trial->arms[BASELINE].latency_us / trial->arms[AUTONOMIC].latency_us;
}

const char *experiment_noun(const struct experiment *experiment)
{
	return experiment->main->fabric->is_rig ? "enclosure" : "cluster";
}

const char *experiment_describe(struct pool *pool, const struct experiment *experiment)
{
	const struct trial *main = experiment->main;
	const struct sim_setup *setup = &experiment->setup;
	const char *pace =
		setup->speed == 1 ? "" : pool_printf(pool, ", at %g times its pace", setup->speed);

	if (setup->speed == 0)
		pace = setup->depth ? pool_printf(pool, ", %u at a time", setup->depth)
				    : ", as fast as they are taken";
	return pool_printf(
		pool, "%s %ss of %s, under %s requests of %s%s", fabric_shape(pool, main->fabric),
		experiment_noun(experiment),
		words_count(pool, main->fabric->modules, main->fabric->is_rig ? "array" : "module"),
		units_whole(pool, main->arms[BASELINE].requests),
		experiment->trace
			? text_printable(pool, experiment->trace->name)
			: pool_printf(pool, "the synthetic workload %s", main->workload.kind.name),
		pace);
}

static void find_hot(struct pool *pool, struct experiment *experiment)
{
	const struct sim_outcome *baseline = &experiment->main->arms[BASELINE];
	const unsigned count = experiment->main->fabric->cluster_count;
	struct counts *hot = &experiment->hot;

	for (unsigned i = 0; i < count; i++) {
		const struct cluster_outcome *cluster = &baseline->clusters[i];

		if (cluster->pages < HOT_LOAD * baseline->pages / count ||
		    cluster->hot_pages + cluster->laggard_pages < HOT_SHARE * cluster->pages)
			continue;

		unsigned *at = APPEND(pool, *hot);

		for (; at > hot->items && baseline->clusters[at[-1]].pages < cluster->pages; at--)
			*at = at[-1];
		*at = i;
	}
}

static void name_hot(struct pool *pool, struct experiment *experiment)
{
	const struct fabric *fabric = experiment->main->fabric;
	const struct sim_outcome *baseline = &experiment->main->arms[BASELINE];
	const char *noun = experiment_noun(experiment);
	struct strings names = { 0 };
	double pages = 0;

	EACH(cluster, experiment->hot) {
		pages += baseline->clusters[*cluster].pages;
		if (names.count <= MOST_NAMED)
			strings_add(pool, &names,
				    names.count < MOST_NAMED
					    ? fabric_cluster_name(pool, fabric, *cluster)
					    : "...");
	}
	if (!names.count)
		strings_addf(pool, &experiment->findings, "No %s is hot.", noun);
	else
		strings_addf(pool, &experiment->findings,
			     "Hot: %s of %u, with %s of the load: %s (%s.%s, from 0).",
			     words_count(pool, experiment->hot.count, noun), fabric->cluster_count,
			     units_percent(pool, 100 * pages / baseline->pages),
			     strings_join(pool, &names, ", "), fabric->is_rig ? "card" : "switch",
			     noun);
}

static bool is_better(const struct sim_outcome *outcome, const struct sim_outcome *other)
{
	const double iops = outcome->iops / other->iops;

	return iops >= WORTHWHILE_IOPS ||
	       (other->latency_us / outcome->latency_us >= WORTHWHILE_LATENCY && iops >= HARMFUL);
}

static const char *change_text(struct pool *pool, const struct sim_outcome *from,
			       const struct sim_outcome *to)
{
	return pool_printf(
		pool, "IOPS go from %s to %s, and the mean latency from %s to %s (simulated)",
		units_iops(pool, from->iops), units_iops(pool, to->iops),
		units_latency(pool, from->latency_us), units_latency(pool, to->latency_us));
}

const char *experiment_best(const struct experiment *experiment)
{
	return experiment->remedy ? "stripe" : experiment->worth_it ? "move" : "none";
}

/* A stripe costs no wear and no firmware, so moving data must clearly beat it. */
static void choose_remedy(struct pool *pool, struct experiment *experiment)
{
	const struct sim_outcome *arms = experiment->main->arms;
	const struct sim_outcome *best = arms;

	EACH(trial, experiment->remedies) {
		if (is_better((*trial)->arms, best)) {
			best = (*trial)->arms;
			experiment->remedy = *trial;
		}
	}
	if (experiment->worth_it && is_better(&arms[AUTONOMIC], best))
		experiment->remedy = NULL;
	if (experiment->remedy)
		strings_addf(pool, &experiment->findings,
			     "Stripe the data over all %ss in pieces of %s: %s.",
			     experiment_noun(experiment),
			     units_bytes(pool, (double)experiment->remedy->fabric->stripe_bytes),
			     change_text(pool, arms, best));
}

static void give_verdict(struct pool *pool, struct experiment *experiment)
{
	const struct sim_outcome *arms = experiment->main->arms;
	const double iops = trial_iops_gain(experiment->main);
	const double latency = trial_latency_gain(experiment->main);

	experiment->worth_it = is_better(&arms[AUTONOMIC], arms);
	choose_remedy(pool, experiment);
	strings_addf(pool, &experiment->findings, "Moving data %s: %s.",
		     experiment->worth_it ? (experiment->remedy ? "also helps" : "is worth it")
		     : fmin(iops, latency) < HARMFUL ? "does harm"
						     : "is not worth it",
		     change_text(pool, arms, &arms[AUTONOMIC]));
	if (!experiment->remedy && experiment->remedies.count)
		strings_add(pool, &experiment->findings, "Plain striping does no better.");
	name_hot(pool, experiment);
	if (arms[AUTONOMIC].extra_write_bytes != 0)
		strings_addf(
			pool, &experiment->findings, "Moving costs %s of extra writes%s.",
			units_bytes(pool, arms[AUTONOMIC].extra_write_bytes),
			!(arms[AUTONOMIC].extra_write_percent < 1000)
				? ""
				: pool_printf(pool, ", which is %s more wear",
					      units_percent(pool,
							    arms[AUTONOMIC].extra_write_percent)));
}

static void judge_load(struct pool *pool, struct experiment *experiment)
{
	const struct sim_outcome *arms = experiment->main->arms;
	double busiest = 0;

	for (size_t i = 0; i < experiment->main->fabric->cluster_count; i++)
		busiest = fmax(busiest, cluster_busy_percent(&arms->clusters[i]));
	for (enum arm arm = BASELINE; arm < ARMS; arm++)
		if (arms[arm].overloaded)
			strings_addf(
				pool, &experiment->findings,
				"The %s fabric is overloaded: it serves %s of the %s IOPS offered, "
				"and "
				"the host's backlog, which its latency leaves out, keeps growing.",
				arm_names[arm], units_iops(pool, arms[arm].iops),
				units_iops(pool, arms[arm].offered_iops));
	if (experiment->setup.speed != 0 && !arms->overloaded && !experiment->worth_it &&
	    busiest < IDLE_PERCENT)
		strings_addf(pool, &experiment->findings,
			     "At this pace the busiest %s is only %s busy; press harder with "
			     "--speed or --depth.",
			     experiment_noun(experiment), units_percent(pool, busiest));
	if (arms[AUTONOMIC].link_percent > SATURATED_PERCENT)
		strings_addf(pool, &experiment->findings,
			     "The link of %s %u is %s busy. Data moves only behind one link, so "
			     "that needs other cabling.",
			     experiment->main->fabric->is_rig ? "card" : "switch",
			     arms[AUTONOMIC].busiest_link,
			     units_percent(pool, arms[AUTONOMIC].link_percent));
	if (arms[AUTONOMIC].map_is_full)
		strings_addf(pool, &experiment->caveats,
			     "after %s pages had moved, no others were, to bound the memory",
			     units_whole(pool, arms[AUTONOMIC].moved_pages));
}

void experiment_work_out(struct pool *pool, struct experiment *experiment)
{
	EACH(trial, experiment->all)
		for (enum arm arm = BASELINE; arm < ARMS && (*trial)->sims[arm]; arm++)
			(*trial)->arms[arm] = sim_finish(pool, (*trial)->sims[arm]);
	find_hot(pool, experiment);
	give_verdict(pool, experiment);
	judge_load(pool, experiment);
}

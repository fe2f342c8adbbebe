/*
 * The autonomic management of the Triple-A paper: what is hot, what lags, and where data goes.
 *
 * A read finds the latest write for three reasons. A switch routes pages in the host's order, and
 * each cluster takes them in that order. A copy starts only if no write of its page was routed
 * since its read, and only towards a cluster for which nothing is stalled. And a write that is
 * routed while the copy is on its way cancels it.
 */
#include "model/fabric/manager.h"

#include <math.h>

#include "model/fabric/outcome.h"

/* Not in the paper: without it, an even and heavy load would shuffle data for nothing. */
#define TARGET_SHARE 0.5F
#define RETRIES_PER_WINDOW 256

const char *const management_names[] = { "hot-detection",     "migration",
					 "shadow-cloning",    "latency-monitoring",
					 "queue-examination", "reshaping",
					 "write-redirection", NULL };

static bool manages(const struct sim *sim, enum management part)
{
	return sim->setup.management & part;
}

/* Equation 1: latency >= tDMA (pages + modules - 1) + texe pages, while the module is free. */
bool manager_finds_hot(struct sim *sim, const struct piece *piece, int64_t bus_wait_ns)
{
	const int64_t bus_ns = sim->bus_ns[piece->op];
	const int64_t flash_ns = sim->flash_ns[piece->op];
	const int64_t pages = piece->job->pages;
	const bool hot = bus_wait_ns > 0 && !piece->die_wait_ns &&
			 manages(sim, MANAGE_HOT_DETECTION) &&
			 bus_wait_ns + bus_ns + flash_ns >=
				 bus_ns * (pages + sim->fabric->modules - 1) + flash_ns * pages;

	sim->clusters[piece->place.cluster].hot_pages += hot;
	return hot;
}

static unsigned stalled_for(const struct module *module)
{
	return module->stalled[OP_READ] + module->stalled[OP_WRITE];
}

static bool is_laggard(const struct sim *sim, const struct cluster *cluster, unsigned index)
{
	const struct module *module = &cluster->modules[index];
	int64_t work_ns = 0;
	unsigned most = 0;

	/* Equation 3: the stalled work would take longer than the SLA. */
	for (enum request_op op = OP_READ; op <= OP_WRITE; op++)
		work_ns += module->stalled[op] * (sim->bus_ns[op] + sim->flash_ns[op]);
	if (manages(sim, MANAGE_LATENCY_MONITORING) && (double)work_ns > sim->fabric->sla_ns)
		return true;

	/* The queue is full, and this module has the most of it, or nearly. */
	if (!manages(sim, MANAGE_QUEUE_EXAMINATION) ||
	    cluster->stalled.count < sim->fabric->switch_queue)
		return false;
	for (unsigned i = 0; i < sim->fabric->modules; i++)
		most = MAX_OF(most, stalled_for(&cluster->modules[i]));
	return 2 * stalled_for(module) >= most;
}

void manager_note_stall(struct sim *sim, const struct piece *piece)
{
	struct cluster *cluster = &sim->clusters[piece->place.cluster];

	cluster->laggard_pages += is_laggard(sim, cluster, piece->place.module);
}

/* Of its bus or of its dies, whichever are busier. */
static float load_of(const struct sim *sim, struct cluster *cluster)
{
	sim_age_loads(sim, cluster);

	const float dies_ns =
		cluster->die_load_ns / (float)(sim->fabric->modules * sim->fabric->dies);

	return MAX_OF(cluster->bus_load_ns, dies_ns);
}

static uint8_t idlest_module(const struct sim *sim, const struct cluster *cluster)
{
	uint8_t best = 0;

	for (uint8_t i = 1; i < sim->fabric->modules; i++)
		if (cluster->modules[i].load_ns < cluster->modules[best].load_ns)
			best = i;
	return best;
}

/* Equation 2: a cluster is cold if its bus is less busy than one of its modules' share. */
static bool find_cold_cluster(struct sim *sim, unsigned source, struct place *target)
{
	const struct fabric *fabric = sim->fabric;
	const struct fabric_switch *owner = &fabric->switches[fabric->switch_of[source]];
	const int64_t window_ns = INT64_C(1) << sim->window_shift;
	const float cold_ns =
		(float)(window_ns + (sim->now_ns & (window_ns - 1))) / (float)fabric->modules;
	struct cluster *hot = &sim->clusters[source];

	if (!manages(sim, MANAGE_MIGRATION) || sim->now_ns < hot->no_target_until_ns)
		return false;

	float least = TARGET_SHARE * load_of(sim, hot);
	bool found = false;

	for (unsigned i = owner->first; i < owner->first + owner->clusters; i++) {
		struct cluster *cluster = &sim->clusters[i];
		const float load = load_of(sim, cluster);

		if (load < least && cluster->bus_load_ns < cold_ns && !cluster->stalled.count &&
		    2 * cluster->entries < fabric->endpoint_queue) {
			least = load;
			target->cluster = (uint16_t)i;
			found = true;
		}
	}
	if (found)
		target->module = idlest_module(sim, &sim->clusters[target->cluster]);
	else
		hot->no_target_until_ns = sim->now_ns + window_ns / RETRIES_PER_WINDOW;
	return found;
}

/* Within the cluster, unless its other modules lag too or are nearly as busy. */
static bool find_relief(struct sim *sim, struct place from, bool within, struct place *target)
{
	struct cluster *cluster = &sim->clusters[from.cluster];

	sim_age_loads(sim, cluster);
	*target = (struct place){ from.cluster, idlest_module(sim, cluster) };
	if (cluster->modules[target->module].load_ns <
		    TARGET_SHARE * cluster->modules[from.module].load_ns &&
	    !is_laggard(sim, cluster, target->module))
		return within;
	return find_cold_cluster(sim, from.cluster, target);
}

static uint64_t *last_write_of(struct sim *sim, uint64_t key)
{
	return &sim->last_writes[(key * 0x9e3779b97f4a7c15 >> 32) % WRITE_BUCKETS];
}

static bool map_has_room(struct sim *sim, const struct remap *remap)
{
	if (remap || sim->remaps.count < sim->setup.most_moved)
		return true;
	sim->outcome.map_is_full = true;
	return false;
}

void manager_route(struct sim *sim, struct piece *piece)
{
	struct remap *remap = sim->remaps.count ? map_find(&sim->remaps, piece->key) : NULL;
	struct place target;

	if (remap && remap->moved)
		piece->place = (struct place){ remap->cluster, remap->module };
	piece->writes_before = sim->writes_routed;
	if (piece->op == OP_READ || sim->setup.management == MANAGE_WATCH)
		return;
	*last_write_of(sim, piece->key) = ++sim->writes_routed;
	if (remap)
		remap->copy = 0;

	const struct cluster *cluster = &sim->clusters[piece->place.cluster];

	if (!cluster->stalled.count || !manages(sim, MANAGE_WRITE_REDIRECTION) ||
	    !is_laggard(sim, cluster, piece->place.module) ||
	    !find_relief(sim, piece->place, true, &target))
		return;
	/* A write that has to wait in the root must not change the map yet. */
	if (sim->clusters[target.cluster].stalled.count == sim->fabric->switch_queue ||
	    !map_has_room(sim, remap))
		return;
	remap = remap ? remap : map_add(&sim->remaps, piece->key);
	*remap = (struct remap){ 0, target.cluster, target.module, true };
	piece->place = target;
	sim->outcome.redirects++;
	outcome_period(sim)->moves++;
}

bool manager_plan_copy(struct sim *sim, const struct piece *read, bool hot, struct place *target)
{
	const struct cluster *cluster = &sim->clusters[read->place.cluster];

	if (sim->setup.management == MANAGE_WATCH)
		return false;
	if (!(hot && find_cold_cluster(sim, read->place.cluster, target)) &&
	    !(read->stalled && is_laggard(sim, cluster, read->place.module) &&
	      find_relief(sim, read->place, manages(sim, MANAGE_RESHAPING), target)))
		return false;

	const struct remap *remap = map_find(&sim->remaps, read->key);

	if (remap && (remap->copy || (remap->moved && (remap->cluster != read->place.cluster ||
						       remap->module != read->place.module))))
		return false;
	return *last_write_of(sim, read->key) <= read->writes_before && map_has_room(sim, remap);
}

static uint32_t number_of(const struct sim *sim, const struct piece *copy)
{
	return (uint32_t)(copy - sim->pieces) + 1;
}

void manager_start_copy(struct sim *sim, const struct piece *copy)
{
	((struct remap *)map_find_or_add(&sim->remaps, copy->key))->copy = number_of(sim, copy);
	outcome_period(sim)->moves++;
}

bool manager_end_copy(struct sim *sim, const struct piece *copy)
{
	struct remap *remap = map_find(&sim->remaps, copy->key);

	if (!remap || remap->copy != number_of(sim, copy)) {
		sim->outcome.abandoned++;
		return false;
	}
	*remap = (struct remap){ 0, copy->place.cluster, copy->place.module, true };
	*(copy->source == copy->place.cluster ? &sim->outcome.reshapes
					      : &sim->outcome.migrations) += 1;
	return true;
}

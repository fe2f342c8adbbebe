/* The fast rig's rules played through without a clock. */
#include "t/fast/replay.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

#include "base/random.h"
#include "t/fast/queues.h"

#define SHARED_IS_FULL 0.9
#define DRIVE_IS_FULL 0.85
#define BINS_PER_E 90
#define REQUESTS_FOR_CEILING 400

struct fast_load fast_load_of(const struct fast_rules *rules, const struct fast_build *build)
{
	struct fast_load load = { .block_bytes = rules->block_bytes,
				  .writes = rules->writes,
				  .ramp_s = 2,
				  .seconds = 5 };

	for (unsigned card = 0; card < FAST_CARDS; card++)
		for (unsigned position = 0; position < FAST_POSITIONS; position++)
			for (unsigned bay = 0; bay < build->drives[card][position]; bay++)
				load.depths[fast_drive(card, position, bay)] = rules->depth;
	return load;
}

/* The first card has the longest chain. */
static const char *fullest(const struct fast_work *before, const struct fast_work *after,
			   const struct fast_load *load)
{
	const double card = after->cards[0] - before->cards[0];
	const double link = after->links[0] - before->links[0];
	const double bridge = after->bridge - before->bridge;
	const double most = fmax(card, fmax(link, bridge));
	double spare = 0;

	if (most >= SHARED_IS_FULL * load->seconds)
		return most == card ? "card" : most == link ? "link" : "pcie";
	for (unsigned i = 0; i < FAST_DRIVES; i++)
		if (load->depths[i])
			spare += DRIVE_IS_FULL * load->seconds -
				 fmax(after->channels[i] - before->channels[i],
				      after->buses[i] - before->buses[i]);
	return spare > 0 ? "depth" : "drives";
}

struct playing {
	struct pool pool;
	const struct fast_load *load;
	struct fast_queues *queues;
	struct counts drives;
	struct random random;
	double next_s; /* of the next arrival */
	struct reals latencies_us;
	struct fast_outcome outcome;
};

static void start(struct playing *p, const struct fast_rules *rules, const struct fast_load *load)
{
	*p = (struct playing){ .load = load,
			       .random = { random_mix(~load->chance) },
			       .next_s = load->arrivals_iops > 0 ? 0 : INFINITY };
	p->queues = fast_queues_start(&p->pool, rules, load->chance);
	for (unsigned drive = 0; drive < FAST_DRIVES; drive++)
		if (load->depths[drive])
			*APPEND(&p->pool, p->drives) = drive;
}

static void add_request(struct playing *p, unsigned drive, double at_s)
{
	fast_queues_add(p->queues, (struct fast_request){ .drive = drive,
							  .bytes = p->load->block_bytes,
							  .writes = p->load->writes,
							  .began_s = at_s });
}

static void play(struct playing *p, double until_s, bool counts)
{
	const struct fast_load *load = p->load;
	struct fast_request ended;

	for (;;) {
		if (!fast_queues_take(p->queues, fmin(until_s, p->next_s), &ended)) {
			if (p->next_s > until_s)
				return;
			add_request(p,
				    p->drives.items[random_below(&p->random,
								 (unsigned)p->drives.count)],
				    p->next_s);
			p->next_s -= log(1 - random_share(&p->random)) / load->arrivals_iops;
			continue;
		}
		if (counts) {
			p->outcome.iops += 1 / load->seconds;
			p->outcome.drive_iops[ended.drive] += 1 / load->seconds;
			p->outcome.latency_us += 1e6 * (ended.at_s - ended.began_s) / load->seconds;
		}
		if (counts && load->keep)
			*APPEND(&p->pool, p->latencies_us) = 1e6 * (ended.at_s - ended.began_s);
		if (isinf(p->next_s))
			add_request(p, ended.drive, ended.at_s);
	}
}

/* The percentiles are exact, and the bins about as wide as fio's. */
static void sum_up(struct playing *p)
{
	struct histogram *histogram = &p->outcome.histogram;
	const struct reals *all = &p->latencies_us;

	gsl_sort(all->items, 1, all->count);
	for (enum statistic statistic = STATISTIC_P50; statistic < STATISTICS; statistic++)
		p->outcome.percentiles_us[statistic] =
			all->items[(size_t)((1 - statistic_tails[statistic]) * (double)all->count)];
	EACH(us, *all) {
		const double bin_us = exp(round(BINS_PER_E * log(*us)) / BINS_PER_E);

		if (!histogram->us.count || bin_us > histogram->us.items[histogram->us.count - 1]) {
			*APPEND(p->load->keep, histogram->us) = bin_us;
			APPEND(p->load->keep, histogram->counts);
		}
		histogram->counts.items[histogram->counts.count - 1]++;
	}
}

struct fast_outcome fast_replay(const struct fast_rules *rules, const struct fast_load *load)
{
	struct playing p;
	double began_s = 0;

	start(&p, rules, load);
	/* In turns, so that no drive's requests travel as one block. */
	for (unsigned turn = 0, added = p.next_s > 0; added; turn++) {
		added = 0;
		EACH(drive, p.drives) {
			if (turn < load->depths[*drive]) {
				add_request(&p, *drive, began_s += 1e-9);
				added++;
			}
		}
	}
	play(&p, load->ramp_s, false);

	const struct fast_work before = *fast_queues_work(p.queues);

	play(&p, load->ramp_s + load->seconds, true);
	p.outcome.latency_us /= p.outcome.iops;
	p.outcome.bottleneck = fullest(&before, fast_queues_work(p.queues), load);
	if (p.latencies_us.count)
		sum_up(&p);
	pool_free(&p.pool);
	return p.outcome;
}

static double most_iops(const struct fast_rules *rules, const struct fast_load *load)
{
	struct playing p;
	double most_s = 0;

	start(&p, rules, load);
	/* Every drive gets the same requests, all at once, so that all are busy as at the ceiling.
	 */
	for (unsigned i = 0; i < REQUESTS_FOR_CEILING; i++)
		EACH(drive, p.drives)
			add_request(&p, *drive, 0);
	for (struct fast_request ended; fast_queues_take(p.queues, INFINITY, &ended);)
		continue;

	const struct fast_work *work = fast_queues_work(p.queues);

	EACH(drive, p.drives)
		most_s = fmax(fmax(most_s, work->bridge),
			      fmax(fmax(work->channels[*drive], work->buses[*drive]),
				   fmax(work->cards[*drive / FAST_BAYS / FAST_POSITIONS],
					work->links[*drive / FAST_BAYS / FAST_POSITIONS])));

	const double iops = REQUESTS_FOR_CEILING * (double)p.drives.count / most_s;

	pool_free(&p.pool);
	return iops;
}

struct fast_load fast_arrivals_of(struct pool *keep, const struct fast_rules *rules,
				  const struct fast_build *build, double share, double requests)
{
	struct fast_load load = fast_load_of(rules, build);

	load.arrivals_iops = share * most_iops(rules, &load);
	load.seconds = requests / load.arrivals_iops;
	load.keep = keep;
	return load;
}

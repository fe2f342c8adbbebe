/* The fast rig's rules played through without a clock. */
#include "t/fast/replay.h"

#include <math.h>

#include "t/fast/queues.h"

#define SHARED_IS_FULL 0.9
#define DRIVE_IS_FULL 0.85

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

struct fast_outcome fast_replay(const struct fast_rules *rules, const struct fast_load *load)
{
	struct pool pool = { 0 };
	struct fast_queues *queues = fast_queues_start(&pool, rules, load->chance);
	struct fast_outcome outcome = { 0 };
	struct fast_request request = { .bytes = load->block_bytes, .writes = load->writes };

	/* In turns, so that no drive's requests travel as one block. */
	for (unsigned turn = 0, added = 1; added; turn++) {
		added = 0;
		for (request.drive = 0; request.drive < FAST_DRIVES; request.drive++) {
			if (turn < load->depths[request.drive]) {
				request.began_s += 1e-9;
				fast_queues_add(queues, request);
				added++;
			}
		}
	}
	while (fast_queues_take(queues, load->ramp_s, &request)) {
		request.began_s = request.at_s;
		fast_queues_add(queues, request);
	}

	const struct fast_work before = *fast_queues_work(queues);

	while (fast_queues_take(queues, load->ramp_s + load->seconds, &request)) {
		outcome.iops += 1 / load->seconds;
		outcome.drive_iops[request.drive] += 1 / load->seconds;
		outcome.latency_us += 1e6 * (request.at_s - request.began_s) / load->seconds;
		request.began_s = request.at_s;
		fast_queues_add(queues, request);
	}
	outcome.latency_us /= outcome.iops;
	outcome.bottleneck = fullest(&before, fast_queues_work(queues), load);
	pool_free(&pool);
	return outcome;
}

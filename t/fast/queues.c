/* The fast rig at work. */
#include "t/fast/queues.h"

#include <math.h>

#include "base/random.h"

#define MOST_CHANNELS 16

enum step {
	AT_CARD,
	AT_CHANNEL,
	AT_BUS,
	AT_LINK,
	AT_BRIDGE,
	AT_END
};

struct drive {
	double speed;
	double phase_s; /* of its pauses */
	double channels_free_s[MOST_CHANNELS];
	double bus_free_s;
	unsigned in_flight;
};

struct card {
	double free_s;
	double link_free_s[2]; /* by direction */
	unsigned busy_drives;
};

struct fast_queues {
	struct pool *pool;
	struct fast_rules rules;
	struct random random;
	double costs[FAST_POSITIONS];
	struct drive drives[FAST_DRIVES];
	struct card cards[FAST_CARDS];
	double bridge_free_s[2];
	struct fast_work work;
	struct {
		struct fast_request *items; /* a heap, with the soonest first */
		size_t count;
	} heap;
	size_t waiting;
};

double fast_gaussian(struct random *random)
{
	const double radius = sqrt(-2 * log(1 - random_share(random)));

	return radius * cos(2 * M_PI * random_share(random));
}

struct fast_queues *fast_queues_start(struct pool *pool, const struct fast_rules *rules,
				      uint64_t chance)
{
	struct fast_queues *q = pool_alloc(pool, 1, sizeof(*q));
	struct random build = { random_mix(~rules->seed) };

	q->pool = pool;
	q->rules = *rules;
	q->random.state = random_mix(chance);
	for (unsigned position = 0; position < FAST_POSITIONS; position++)
		q->costs[position] = fast_position_cost(rules, position);
	for (unsigned i = 0; i < FAST_DRIVES; i++) {
		q->drives[i].speed = exp(rules->unevenness * fast_gaussian(&build));
		q->drives[i].phase_s = 100 * random_share(&build);
	}
	return q;
}

static void push(struct fast_queues *q, struct fast_request request)
{
	size_t at = q->waiting++;

	if (at == q->heap.count)
		APPEND(q->pool, q->heap);
	for (; at && q->heap.items[(at - 1) / 2].at_s > request.at_s; at = (at - 1) / 2)
		q->heap.items[at] = q->heap.items[(at - 1) / 2];
	q->heap.items[at] = request;
}

static struct fast_request pop(struct fast_queues *q)
{
	struct fast_request *heap = q->heap.items;
	const struct fast_request first = heap[0];
	const struct fast_request last = heap[--q->waiting];
	size_t at = 0;

	for (size_t child = 1; child < q->waiting; at = child, child = 2 * at + 1) {
		child += child + 1 < q->waiting && heap[child + 1].at_s < heap[child].at_s;
		if (heap[child].at_s >= last.at_s)
			break;
		heap[at] = heap[child];
	}
	heap[at] = last;
	return first;
}

static unsigned card_of(const struct fast_request *request)
{
	return request->drive / FAST_BAYS / FAST_POSITIONS;
}

void fast_queues_add(struct fast_queues *q, struct fast_request request)
{
	q->cards[card_of(&request)].busy_drives += !q->drives[request.drive].in_flight++;
	request.at_s = request.began_s;
	request.step = AT_CARD;
	push(q, request);
}

static double serve(double *free_s, double *work_s, double now_s, double seconds)
{
	*work_s += seconds;
	return *free_s = fmax(*free_s, now_s) + seconds;
}

/* Each period starts with a pause, in which the work stands still. */
static double end_with_pauses(const struct fast_rules *rules, const struct drive *drive,
			      double start_s, double seconds)
{
	if (rules->pause_share <= 0)
		return start_s + seconds;

	const double period_s = rules->pause_s / rules->pause_share;
	const double into_s = fmod(start_s + drive->phase_s, period_s);
	const double worked_s = fmax(into_s - rules->pause_s, 0) + seconds;

	return start_s - into_s + worked_s +
	       rules->pause_s * (1 + floor(worked_s / (period_s - rules->pause_s)));
}

static double on_channel(struct fast_queues *q, const struct fast_request *request)
{
	const struct fast_rules *r = &q->rules;
	struct drive *drive = &q->drives[request->drive];
	double *free_s = drive->channels_free_s;
	const double seconds = r->channels / r->drive_iops / drive->speed *
			       (request->writes ? r->write_cost : 1) *
			       exp(r->scatter * (fast_gaussian(&q->random) - r->scatter / 2));

	for (unsigned i = 1; i < r->channels; i++)
		if (drive->channels_free_s[i] < *free_s)
			free_s = &drive->channels_free_s[i];

	const double start_s = fmax(*free_s, request->at_s);

	*free_s = end_with_pauses(r, drive, start_s, seconds);
	q->work.channels[request->drive] += (*free_s - start_s) / r->channels;
	return *free_s;
}

static double take_step(struct fast_queues *q, const struct fast_request *request)
{
	const struct fast_rules *r = &q->rules;
	const unsigned index = card_of(request);
	struct drive *drive = &q->drives[request->drive];
	struct card *card = &q->cards[index];
	const double now_s = request->at_s;

	switch (request->step) {
	case AT_CARD:
		return serve(&card->free_s, &q->work.cards[index], now_s,
			     q->costs[request->drive / FAST_BAYS % FAST_POSITIONS] / r->card_iops *
				     (1 + r->slowdown * log2(card->busy_drives)) *
				     (0.5 + random_share(&q->random)));
	case AT_CHANNEL:
		return on_channel(q, request);
	case AT_BUS:
		return serve(&drive->bus_free_s, &q->work.buses[request->drive], now_s,
			     request->bytes / r->drive_bytes_per_s / drive->speed);
	case AT_LINK:
		return serve(&card->link_free_s[request->writes], &q->work.links[index], now_s,
			     request->bytes / r->link_bytes_per_s);
	default:
		return serve(&q->bridge_free_s[request->writes], &q->work.bridge, now_s,
			     request->bytes / r->bridge_bytes_per_s);
	}
}

double fast_queues_next_s(const struct fast_queues *q)
{
	return q->waiting ? q->heap.items[0].at_s : INFINITY;
}

bool fast_queues_take(struct fast_queues *q, double until_s, struct fast_request *ended)
{
	while (q->waiting && fast_queues_next_s(q) <= until_s) {
		*ended = pop(q);
		if (ended->step == AT_END) {
			q->cards[card_of(ended)].busy_drives -=
				!--q->drives[ended->drive].in_flight;
			return true;
		}
		ended->at_s = take_step(q, ended);
		ended->step++;
		push(q, *ended);
	}
	return false;
}

const struct fast_work *fast_queues_work(const struct fast_queues *q)
{
	return &q->work;
}

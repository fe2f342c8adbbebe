/* How pages flow through the fabric's queues, links, buses and dies. */
#include <math.h>

#include "model/fabric/manager.h"
#include "model/fabric/outcome.h"

#define LOOKAHEAD 8
#define LATEST_NS 4e18

/* Each page is simulated. Beyond a first few, requests may have so many on average. */
#define FREE_PAGES (UINT64_C(1) << 22)
#define MOST_MEAN_PAGES 1024U

static void release(void *thing)
{
	map_free(&((struct sim *)thing)->remaps);
}

/* A piece holds an entry of the root's queue or of an endpoint's, so these never run out. */
static void make_pieces(struct pool *pool, struct sim *sim)
{
	const struct fabric *fabric = sim->fabric;
	const size_t count =
		fabric->root_queue + (size_t)fabric->cluster_count * fabric->endpoint_queue + 1;
	struct job *jobs = pool_alloc(pool, fabric->root_queue + 1, sizeof(*jobs));

	sim->pieces = pool_alloc(pool, count, sizeof(*sim->pieces));
	for (size_t i = 1; i < count; i++)
		sim->pieces[i - 1].event.next = &sim->pieces[i].event;
	sim->free_pieces = &sim->pieces->event;
	for (size_t i = 0; i < fabric->root_queue; i++)
		jobs[i].next_free = &jobs[i + 1];
	sim->free_jobs = jobs;
}

struct sim *sim_start(struct pool *pool, const struct sim_setup *setup)
{
	const struct fabric *fabric = setup->fabric;
	const size_t modules = (size_t)fabric->cluster_count * fabric->modules;
	struct sim *sim = pool_alloc(pool, 1, sizeof(*sim));
	struct module *all = pool_alloc(pool, modules, sizeof(*all));

	sim->setup = *setup;
	sim->fabric = fabric;
	sim->random.state = ~setup->seed;
	sim->erase_ns = llround(fabric->erase_ns);
	sim->endpoint_ns = llround(fabric->endpoint_ns);
	sim->hop_ns = llround(fabric->hop_ns);
	sim->window_shift = (unsigned)lround(log2(fabric->window_ns));
	sim->period_shift = 10;
	sim->ports = pool_alloc(pool, fabric->switch_count, sizeof(*sim->ports));
	sim->clusters = pool_alloc(pool, fabric->cluster_count, sizeof(*sim->clusters));
	sim->dies = pool_alloc(pool, modules * fabric->dies, sizeof(*sim->dies));
	for (enum request_op op = OP_READ; op <= OP_WRITE; op++) {
		sim->flash_ns[op] = llround(fabric->flash_ns[op]);
		sim->bus_ns[op] = llround(fmax(fabric->bus_ns[op], fabric->endpoint_ns));
		for (unsigned i = 0; i < fabric->switch_count; i++)
			sim->ports[i].link_ns[op] = llround(fabric->switches[i].link_ns[op]);
	}
	for (size_t i = 0; i < fabric->cluster_count; i++)
		sim->clusters[i].modules = all + i * fabric->modules;
	/* Or else all dies would erase at once. */
	for (size_t i = 0; i < modules * fabric->dies; i++)
		sim->dies[i].programs = (unsigned)(random_mix(i) % fabric->block_pages);
	make_pieces(pool, sim);
	map_start(&sim->remaps, sizeof(struct remap));
	pool_defer(pool, release, sim);
	return sim;
}

static struct piece *new_piece(struct sim *sim)
{
	struct piece *piece = (struct piece *)sim->free_pieces;

	sim->free_pieces = piece->event.next;
	return piece;
}

static void free_piece(struct sim *sim, struct piece *piece)
{
	piece->event.next = sim->free_pieces;
	sim->free_pieces = &piece->event;
}

static void push(struct queue *queue, struct piece *piece)
{
	*(queue->count++ ? &queue->last->next : &queue->first) = &piece->event;
	queue->last = &piece->event;
}

static struct piece *pop(struct queue *queue)
{
	struct event *first = queue->first;

	queue->first = first->next;
	queue->count--;
	return (struct piece *)first;
}

static void schedule(struct sim *sim, struct piece *piece, enum step step, int64_t time_ns)
{
	piece->step = (uint8_t)step;
	piece->event.time_ns = time_ns;
	wheel_add(&sim->wheel, &piece->event);
}

static void show(const struct sim *sim, enum sighting_kind kind, const struct piece *piece)
{
	if (sim->setup.observe)
		sim->setup.observe(
			sim->setup.context,
			&(struct sighting){ kind, piece->request, piece->key, piece->place });
}

/* Each of these three returns when the piece is through. */
static int64_t serve(const struct sim *sim, int64_t *free_ns, int64_t work_ns, int64_t *wait_ns)
{
	const int64_t start_ns = MAX_OF(*free_ns, sim->now_ns);

	*wait_ns += start_ns - sim->now_ns;
	return *free_ns = start_ns + work_ns;
}

static int64_t use_bus(struct sim *sim, struct piece *piece, unsigned index, enum request_op op)
{
	struct cluster *cluster = &sim->clusters[index];

	sim_age_loads(sim, cluster);
	cluster->bus_load_ns += (float)sim->bus_ns[op];
	cluster->bus_ns += sim->bus_ns[op];
	return serve(sim, &cluster->bus_free_ns, sim->bus_ns[op], &piece->link_wait_ns);
}

static int64_t use_die(struct sim *sim, struct piece *piece, struct place place, enum request_op op)
{
	const struct fabric *fabric = sim->fabric;
	struct cluster *cluster = &sim->clusters[place.cluster];
	struct die *die =
		&sim->dies[((size_t)place.cluster * fabric->modules + place.module) * fabric->dies +
			   piece->die];
	int64_t work_ns = sim->flash_ns[op];

	if (fabric->exponential)
		work_ns = llround(-log1p(-random_share(&sim->random)) * (double)work_ns);

	const int64_t done_ns = serve(sim, &die->free_ns, work_ns, &piece->die_wait_ns);

	if (op == OP_WRITE && ++die->programs == fabric->block_pages) {
		die->programs = 0;
		die->free_ns += sim->erase_ns;
		work_ns += sim->erase_ns;
		sim->outcome.erases += sim->erase_ns > 0;
	}
	sim_age_loads(sim, cluster);
	cluster->modules[place.module].load_ns += (float)work_ns;
	cluster->die_load_ns += (float)work_ns;
	cluster->die_ns += work_ns;
	return done_ns;
}

/* Between the root and an endpoint, with the time of the command or the answer going the other way.
 */
static int64_t use_link(struct sim *sim, struct piece *piece)
{
	struct port *port = &sim->ports[sim->fabric->switch_of[piece->place.cluster]];
	const unsigned way = sim->fabric->shared_link ? 0 : piece->op;

	port->busy_ns[way] += port->link_ns[piece->op];
	return serve(sim, &port->free_ns[way], port->link_ns[piece->op], &piece->link_wait_ns) +
	       sim->endpoint_ns + 2 * sim->hop_ns;
}

static void accept_piece(struct sim *sim, struct cluster *cluster, struct piece *piece)
{
	cluster->entries++;
	cluster->pages++;
	piece->accepted_ns = sim->now_ns;
	show(sim, piece->op == OP_READ ? SEEN_FETCHED : SEEN_STORED, piece);
	if (piece->op == OP_READ)
		schedule(sim, piece, STEP_READ_SENSED, use_die(sim, piece, piece->place, OP_READ));
	else
		schedule(sim, piece, STEP_WRITE_AT_ENDPOINT, use_link(sim, piece));
}

/* False if the switch has no room for it; it is routed again when there may be. */
static bool enter_switch(struct sim *sim, struct piece *piece)
{
	manager_route(sim, piece);

	struct cluster *cluster = &sim->clusters[piece->place.cluster];

	if (cluster->entries < sim->fabric->endpoint_queue && !cluster->stalled.count) {
		accept_piece(sim, cluster, piece);
		return true;
	}
	if (cluster->stalled.count == sim->fabric->switch_queue)
		return false;
	piece->stalled = true;
	cluster->modules[piece->place.module].stalled[piece->op]++;
	push(&cluster->stalled, piece);
	manager_note_stall(sim, piece);
	return true;
}

static void leave_endpoint(struct sim *sim, unsigned index)
{
	struct cluster *cluster = &sim->clusters[index];

	cluster->entries--;
	if (!cluster->stalled.count)
		return;

	struct piece *piece = pop(&cluster->stalled);
	struct queue *waiting = &sim->ports[sim->fabric->switch_of[index]].waiting;

	cluster->modules[piece->place.module].stalled[piece->op]--;
	accept_piece(sim, cluster, piece);
	while (waiting->count) {
		struct event *next = waiting->first->next;

		if (!enter_switch(sim, (struct piece *)waiting->first))
			return;
		waiting->first = next;
		waiting->count--;
	}
}

static void answer(struct sim *sim, const struct piece *piece)
{
	struct job *job = piece->job;

	sim->root_entries--;
	if (--job->left)
		return;
	outcome_record(sim, piece);
	show(sim, SEEN_DONE, piece);
	job->next_free = sim->free_jobs;
	sim->free_jobs = job;
	sim->jobs_open--;
}

static void send_copy(struct sim *sim, struct piece *copy)
{
	if (copy->source == copy->place.cluster) {
		schedule(sim, copy, STEP_COPY_AT_ENDPOINT, sim->now_ns);
		return;
	}
	schedule(sim, copy, STEP_COPY_AT_ENDPOINT,
		 sim->now_ns + 2 * sim->endpoint_ns + sim->hop_ns);
	leave_endpoint(sim, copy->source);
}

/* The copy takes over the read's entry, and another if it goes to another cluster. */
static void start_copy(struct sim *sim, const struct piece *read, struct place target)
{
	struct piece *copy = new_piece(sim);

	*copy = *read;
	copy->source = read->place.cluster;
	copy->place = target;
	sim->clusters[target.cluster].entries += target.cluster != copy->source;
	manager_start_copy(sim, copy);
	if (sim->setup.management & MANAGE_SHADOW_CLONING)
		send_copy(sim, copy);
	else
		schedule(sim, copy, STEP_COPY_SENSED, use_die(sim, copy, read->place, OP_READ));
}

static void read_at_endpoint(struct sim *sim, struct piece *piece)
{
	const bool hot = manager_finds_hot(sim, piece, piece->link_wait_ns);
	struct place target;

	schedule(sim, piece, STEP_READ_DELIVERED, use_link(sim, piece));
	if ((hot || piece->stalled) && manager_plan_copy(sim, piece, hot, &target))
		start_copy(sim, piece, target);
	else
		leave_endpoint(sim, piece->place.cluster);
}

static void write_at_endpoint(struct sim *sim, struct piece *piece)
{
	const struct cluster *cluster = &sim->clusters[piece->place.cluster];

	manager_finds_hot(sim, piece, cluster->bus_free_ns - sim->now_ns);
	if (sim->fabric->write_buffer)
		answer(sim, piece);
	schedule(sim, piece, STEP_WRITE_AT_DIE,
		 use_bus(sim, piece, piece->place.cluster, OP_WRITE));
}

static void handle(struct sim *sim, struct piece *piece)
{
	const unsigned cluster = piece->place.cluster;

	sim->now_ns = piece->event.time_ns;
	switch ((enum step)piece->step) {
	case STEP_READ_SENSED:
		schedule(sim, piece, STEP_READ_AT_ENDPOINT, use_bus(sim, piece, cluster, OP_READ));
		break;
	case STEP_READ_AT_ENDPOINT:
		read_at_endpoint(sim, piece);
		break;
	case STEP_READ_DELIVERED:
		answer(sim, piece);
		free_piece(sim, piece);
		break;
	case STEP_WRITE_AT_ENDPOINT:
		write_at_endpoint(sim, piece);
		break;
	case STEP_WRITE_AT_DIE:
		schedule(sim, piece, STEP_WRITE_PROGRAMMED,
			 use_die(sim, piece, piece->place, OP_WRITE));
		break;
	case STEP_WRITE_PROGRAMMED:
		if (!sim->fabric->write_buffer)
			answer(sim, piece);
		free_piece(sim, piece);
		leave_endpoint(sim, cluster);
		break;
	case STEP_COPY_SENSED:
		schedule(sim, piece, STEP_COPY_AT_SOURCE,
			 use_bus(sim, piece, piece->source, OP_READ));
		break;
	case STEP_COPY_AT_SOURCE:
		send_copy(sim, piece);
		break;
	case STEP_COPY_AT_ENDPOINT:
		schedule(sim, piece, STEP_COPY_AT_DIE, use_bus(sim, piece, cluster, OP_WRITE));
		break;
	case STEP_COPY_AT_DIE:
		schedule(sim, piece, STEP_COPY_PROGRAMMED,
			 use_die(sim, piece, piece->place, OP_WRITE));
		break;
	case STEP_COPY_PROGRAMMED:
		if (manager_end_copy(sim, piece))
			show(sim, SEEN_MOVED, piece);
		free_piece(sim, piece);
		leave_endpoint(sim, cluster);
		break;
	}
}

/* False if nothing was due by then. */
static bool step_once(struct sim *sim, int64_t limit_ns)
{
	struct event *event = wheel_take(&sim->wheel, limit_ns);

	if (event)
		handle(sim, (struct piece *)event);
	return event;
}

struct sim_outcome sim_finish(struct pool *pool, struct sim *sim)
{
	while (step_once(sim, INT64_MAX))
		continue;
	return outcome_read(pool, sim);
}

/* The host waits while the root's queue is full, so an overload takes no memory. */
static void wait_for_room(struct sim *sim, unsigned depth)
{
	while ((sim->root_entries == sim->fabric->root_queue ||
		(depth && sim->jobs_open >= depth)) &&
	       step_once(sim, INT64_MAX))
		continue;
}

static void submit(struct sim *sim, const struct request *request)
{
	const struct fabric *fabric = sim->fabric;
	const uint64_t first = request->offset >> fabric->page_shift;
	const uint64_t last = (request->offset + request->bytes - 1) >> fabric->page_shift;
	const uint32_t pages = (uint32_t)(last - first + 1);

	wait_for_room(sim, sim->setup.depth);

	struct job *job = sim->free_jobs;

	sim->free_jobs = job->next_free;
	*job = (struct job){ NULL, sim->now_ns, pages, pages };
	sim->started++;
	sim->jobs_open++;
	sim->pages[request->op] += pages;
	sim->entered_ns = sim->now_ns;
	sim->host_wait_ns += (double)(sim->now_ns - sim->offered_ns);
	for (uint64_t page = first; page <= last; page++) {
		wait_for_room(sim, 0);

		struct piece *piece = new_piece(sim);

		*piece = (struct piece){ .job = job,
					 .key = block_key(request->volume, page),
					 .request = sim->started,
					 .op = request->op,
					 .place = fabric_home(fabric, request->volume, page),
					 .die = (uint16_t)(page % fabric->dies) };
		sim->root_entries++;

		struct queue *waiting =
			&sim->ports[fabric->switch_of[piece->place.cluster]].waiting;

		if (waiting->count || !enter_switch(sim, piece))
			push(waiting, piece);
	}
}

bool sim_take(void *context, const void *items, size_t count, struct error *err)
{
	struct sim *sim = context;
	const double pace = sim->setup.speed != 0 ? 1 / sim->setup.speed : 0;
	uint64_t pages = sim->pages[OP_READ] + sim->pages[OP_WRITE];

	for (const struct request *request = items; request < (const struct request *)items + count;
	     request++)
		pages += request->op <= OP_WRITE ? request->bytes >> sim->fabric->page_shift : 0;
	if (pages > FREE_PAGES + MOST_MEAN_PAGES * (sim->started + count))
		return FAIL_INPUT(err,
				  "the trace's requests average over the limit of %u pages, each "
				  "of which is simulated; "
				  "trace at the block layer, which splits them",
				  MOST_MEAN_PAGES);
	for (const struct request *request = items; count--; request++) {
		const double due_ns = (double)request->time_ns * pace;

		if (count >= LOOKAHEAD && sim->remaps.count)
			map_prefetch(&sim->remaps, block_key(request[LOOKAHEAD].volume,
							     request[LOOKAHEAD].offset >>
								     sim->fabric->page_shift));
		if (request->op > OP_WRITE)
			continue;
		if (due_ns > LATEST_NS || (double)sim->now_ns > LATEST_NS)
			return FAIL_INPUT(err, "the run would last over 120 years; raise --speed");
		sim->offered_ns = (int64_t)due_ns;
		while (step_once(sim, sim->offered_ns))
			continue;
		sim->now_ns = MAX_OF(sim->now_ns, sim->offered_ns);
		submit(sim, request);
	}
	return true;
}

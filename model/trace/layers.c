/* Tells a request from the copies that stacked devices make of it. */
#include "model/trace/layers.h"

#include "base/map.h"
#include "base/words.h"

/* Far more than a kernel has in flight. A remap whose request was not traced is then forgotten. */
#define MOST_AWAITED ((size_t)1 << 17)
/* Linux hands these to drivers without a number of their own: dm, bcache, but also virtio. */
#define FIRST_DYNAMIC_MAJOR 234
#define LAST_DYNAMIC_MAJOR 254
/* A stacked device passes on a request at once. Parity and encryption hold back some. */
#define ECHO_S 0.01
#define LEAST_ECHO_SHARE 0.1
#define MOST_NAMED 8

struct device {
	double requests;
	double copies;
	double echoes;	      /* requests that one on another device followed at once */
	double early_remap_s; /* the last from it before any request; 0 if none */
	bool is_chosen;
	bool is_counted; /* its requests count, here or on a device above */
	bool is_source;	 /* of a remap */
	bool is_below;	 /* a counted device */
	bool has_driver;
	bool is_late; /* its requests stand after their copies */
};

/* Copies that were remapped to one place, and are yet to be queued there. */
struct awaited {
	uint32_t count;
	uint32_t source;
};

struct layers {
	struct pool *pool;
	const struct strings *chosen;
	struct map devices;
	struct device spare;   /* for those past the limit of volumes */
	struct map awaited[2]; /* the newer first */
	struct passage last;   /* request on a chosen device */
};

static void release(void *thing)
{
	struct layers *layers = thing;

	map_free(&layers->devices);
	map_free(&layers->awaited[0]);
	map_free(&layers->awaited[1]);
}

struct layers *layers_start(struct pool *pool, const struct strings *chosen)
{
	struct layers *layers = pool_alloc(pool, 1, sizeof(*layers));

	layers->pool = pool;
	layers->chosen = chosen;
	map_start(&layers->devices, sizeof(struct device));
	map_start(&layers->awaited[0], sizeof(struct awaited));
	map_start(&layers->awaited[1], sizeof(struct awaited));
	pool_defer(pool, release, layers);
	return layers;
}

static const char *name_of(struct pool *pool, uint32_t number)
{
	return pool_printf(pool, "%u,%u", number >> MINOR_BITS, number & ((1U << MINOR_BITS) - 1));
}

/* Earlier addresses go stale. */
static struct device *device_of(struct layers *layers, uint32_t number)
{
	struct device *device = map_find(&layers->devices, number);

	if (device)
		return device;
	if (layers->devices.count > MOST_VOLUMES) {
		layers->spare = (struct device){ 0 };
		return &layers->spare;
	}
	device = map_add(&layers->devices, number);
	device->is_chosen = !layers->chosen->count ||
			    strings_contain(layers->chosen, name_of(layers->pool, number));
	return device;
}

static uint64_t key_of(uint32_t device, uint64_t sector)
{
	return random_mix(random_mix(device) + sector) >> 1;
}

static void await(struct layers *layers, uint32_t device, uint64_t sector, uint32_t source)
{
	if (layers->awaited[0].count >= MOST_AWAITED) {
		map_free(&layers->awaited[1]);
		layers->awaited[1] = layers->awaited[0];
		map_start(&layers->awaited[0], sizeof(struct awaited));
	}

	struct awaited *awaited = map_find_or_add(&layers->awaited[0], key_of(device, sector));

	awaited->count++;
	awaited->source = source;
}

/* Whether a copy was due there, from any source but `other`. */
static bool arrive(struct layers *layers, uint32_t device, uint64_t sector, uint32_t other)
{
	const uint64_t key = key_of(device, sector);

	for (size_t i = 0; i < COUNT_OF(layers->awaited); i++) {
		struct awaited *awaited = map_find(&layers->awaited[i], key);

		if (awaited && awaited->count && awaited->source != other) {
			awaited->count--;
			return true;
		}
	}
	return false;
}

static bool may_stack(const struct device *device, uint32_t number)
{
	const uint32_t major = number >> MINOR_BITS;

	return !device->has_driver &&
	       (major == MD_MAJOR || (major >= FIRST_DYNAMIC_MAJOR && major <= LAST_DYNAMIC_MAJOR));
}

/*
 * A copy for a partition is remapped twice, and is not queued in between. The first remap names the
 * partition or, in newer kernels, its disk. blktrace names the last event after whichever of the
 * two it was started on.
 */
static void follow_remap(struct layers *layers, const struct passage *remap)
{
	const struct block_address *from = &remap->from;
	const struct block_address *to = &remap->at;
	struct device *source = device_of(layers, from->device);
	const bool goes_on = !(source->is_counted && may_stack(source, from->device)) &&
			     remap->has_data &&
			     (arrive(layers, to->device, from->sector, from->device) ||
			      arrive(layers, from->device, from->sector, from->device));

	source->is_source = true;
	if (!goes_on && !source->is_counted) {
		source->early_remap_s = remap->time_s;
		return;
	}
	device_of(layers, to->device)->is_below = true;
	if (remap->has_data)
		await(layers, to->device, to->sector, from->device);
	if (goes_on) {
		device_of(layers, from->device)->is_below = true;
		await(layers, from->device, to->sector, to->device);
	}
}

/* md passes on a flush, and writes its superblocks and bitmaps, without a remap. */
static bool is_copy(struct layers *layers, const struct passage *request, bool is_below)
{
	const struct block_address *at = &request->at;

	if (is_below && (!request->has_data || arrive(layers, at->device, at->sector, at->device)))
		return true;
	return request->array && request->array != at->device &&
	       device_of(layers, request->array)->is_counted;
}

static void note_echo(struct layers *layers, const struct passage *request, bool copy,
		      bool is_source)
{
	const struct passage last = layers->last;

	layers->last = *request;
	/* Two of one driver that pass on nothing are more likely side by side. */
	if (!copy && last.kind && last.at.device != request->at.device &&
	    request->time_s - last.time_s < ECHO_S &&
	    (is_source || (last.at.device ^ request->at.device) >> MINOR_BITS))
		device_of(layers, last.at.device)->echoes++;
}

static bool follow_request(struct layers *layers, const struct passage *request)
{
	const bool copy = is_copy(layers, request, device_of(layers, request->at.device)->is_below);
	struct device *device = device_of(layers, request->at.device);

	if (!device->is_counted && device->is_chosen && request->time_s < device->early_remap_s)
		device->is_late = true;
	device->is_counted = device->is_counted || device->is_chosen || copy;
	device->has_driver = device->has_driver || request->at_driver;
	if (!device->is_chosen)
		return false;
	device->requests++;
	device->copies += copy;
	note_echo(layers, request, copy, device->is_source);
	return copy;
}

bool layers_follow(struct layers *layers, const struct passage *passage)
{
	if (passage->kind == PASSAGE_REMAP)
		follow_remap(layers, passage);
	else if (passage->kind == PASSAGE_DRIVER)
		device_of(layers, passage->at.device)->has_driver = true;
	return passage->kind == PASSAGE_REQUEST && follow_request(layers, passage);
}

static struct strings names_of(const struct layers *layers,
			       bool (*is_wanted)(const struct device *device, uint32_t number))
{
	struct strings names = { 0 };
	size_t cursor = 0;
	uint64_t number;

	for (const struct device *device; (device = map_next(&layers->devices, &cursor, &number));)
		if (is_wanted(device, (uint32_t)number))
			*APPEND(layers->pool, names) = name_of(layers->pool, (uint32_t)number);
	strings_sort(&names);
	return names;
}

static bool had_copies(const struct device *device, uint32_t number)
{
	(void)number;
	return device->copies > 0;
}

struct strings layers_below(const struct layers *layers)
{
	return names_of(layers, had_copies);
}

static bool is_unexplained(const struct device *device, uint32_t number)
{
	return device->is_late || (may_stack(device, number) && !device->is_source &&
				   device->echoes > LEAST_ECHO_SHARE * device->requests);
}

static const char *some_names(struct pool *pool, struct strings names)
{
	const size_t more = names.count - MIN_OF(names.count, MOST_NAMED);

	names.count -= more;
	return pool_printf(pool, "%s%s", strings_join(pool, &names, " and "),
			   more ? pool_printf(pool, " and %zu more", more) : "");
}

void layers_tell(const struct layers *layers, struct trace_facts *facts)
{
	const struct strings unexplained = names_of(layers, is_unexplained);
	struct pool *pool = layers->pool;

	if (facts->copies != 0)
		strings_addf(pool, &facts->caveats,
			     "%s: left out %s on %s, since each counts on the top device of its "
			     "stack; --volume chooses another layer",
			     facts->name,
			     words_count(pool, (size_t)facts->copies, "remapped request"),
			     some_names(pool, layers_below(layers)));
	if (unexplained.count)
		strings_addf(
			pool, &facts->caveats,
			"%s: %s may be stacked on another volume, and no remap ties their "
			"requests together, so those may count twice; --volume chooses one layer",
			facts->name, some_names(pool, unexplained));
}

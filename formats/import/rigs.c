/* Runs of one load on different targets are no repeats: they are of different rigs. */
#include "formats/import/rigs.h"

#include <ctype.h>
#include <string.h>

#include "base/words.h"
#include "formats/json.h"
#include "model/data/workload.h"

#define LONGEST_LABEL 40
#define MOST_NOTES 10
#define NONE SIZE_MAX

/* One for each point. The first point of a rig leads it. */
struct member {
	size_t leader;
	size_t next;	   /* of the same rig, or NONE */
	const char *label; /* of a leader whose rig is set apart */
};

struct sorting {
	struct pool *pool;
	struct pool scratch;
	struct results *results;
	struct member *members;
	json_t *workloads; /* their places, by name */
	json_t *labels;	   /* how often each has been wanted */
};

static size_t place_in(const json_t *places, const char *key)
{
	const json_t *place = json_object_get(places, key);

	return place ? (size_t)json_integer_value(place) : NONE;
}

static void set_place(json_t *places, const char *key, size_t place)
{
	json_object_set_new_nocheck(places, key, json_integer((json_int_t)place));
}

static size_t leader_of(struct member *members, size_t i)
{
	while (members[i].leader != i)
		i = members[i].leader = members[members[i].leader].leader;
	return i;
}

static const struct workload *workload_of(const struct sorting *s, const struct point *point)
{
	return s->results->workloads.items + place_in(s->workloads, point->workload);
}

static const char *label_of(const struct sorting *s, const struct point *point)
{
	return settings_get(&workload_of(s, point)->options, WORKLOAD_ON, NULL);
}

static void find_rigs(struct sorting *s)
{
	const struct points *points = &s->results->points;
	json_t *users = json_owned(&s->scratch, json_object());

	for (size_t i = 0; i < points->count; i++) {
		s->members[i] = (struct member){ i, NONE, NULL };
		EACH(target, points->items[i].targets) {
			if (place_in(users, *target) == NONE)
				set_place(users, *target, i);

			const size_t own = leader_of(s->members, i);
			const size_t other = leader_of(s->members, place_in(users, *target));

			s->members[MAX_OF(own, other)].leader = MIN_OF(own, other);
		}
	}
	for (size_t i = points->count; i--;) {
		struct member *leader = s->members + leader_of(s->members, i);
		const char *label = label_of(s, points->items + i);

		if (label)
			set_place(s->labels, label, 1);
		if (leader == s->members + i) {
			leader->label = label;
			continue;
		}
		s->members[i].next = leader->next;
		leader->next = i;
	}
}

static const char *load_key(struct sorting *s, const struct point *point)
{
	return pool_printf(&s->scratch, "%s %s", load_describe(&s->scratch, &point->load),
			   point->workload);
}

/* "/dev/sdc" gives "sdc", and "/mnt/slow" "mnt_slow". */
static const char *new_label(struct sorting *s, const char *target)
{
	const char *name = words_replace(&s->scratch, target, "/dev/", "");
	char *label =
		pool_strdup(&s->scratch, name + strlen(name) - MIN_OF(strlen(name), LONGEST_LABEL));
	char *kept = label;

	for (const char *c = label; *c; c++)
		if (isalnum((unsigned char)*c) || strchr("+-", *c))
			*kept++ = *c;
		else if (kept > label && kept[-1] != '_')
			*kept++ = '_';
	*(kept > label && kept[-1] == '_' ? kept - 1 : kept) = '\0';

	const char *stem = *label ? label : "folder";
	const char *unique = stem;

	for (size_t uses; (uses = place_in(s->labels, unique)) != NONE;) {
		set_place(s->labels, unique, uses + 1);
		unique = pool_printf(&s->scratch, "%s_%zu", unique, uses + 1);
	}
	set_place(s->labels, unique, 1);
	return unique;
}

/* Whether the rig has a load of an earlier one; if not, its loads are now taken. */
static bool clashes(struct sorting *s, json_t *taken, size_t leader)
{
	const struct point *points = s->results->points.items;

	for (size_t i = leader; i != NONE; i = s->members[i].next)
		if (!points[i].invalid && json_object_get(taken, load_key(s, points + i)))
			return true;
	for (size_t i = leader; i != NONE; i = s->members[i].next)
		if (!points[i].invalid)
			set_place(taken, load_key(s, points + i), i);
	return false;
}

static void move_point(struct sorting *s, struct point *point, const char *label)
{
	const char *name = pool_printf(&s->scratch, "%s-on-%s", point->workload, label);

	if (place_in(s->workloads, name) == NONE) {
		const struct workload plain = *workload_of(s, point);
		struct workload own = { .name = pool_strdup(s->pool, name) };

		EACH(option, plain.options)
			*APPEND(s->pool, own.options) = *option;
		settings_set(s->pool, &own.options, WORKLOAD_ON, label);
		EACH(alias, plain.aliases)
			strings_addf(s->pool, &own.aliases, "%s-on-%s", *alias, label);
		set_place(s->workloads, name, s->results->workloads.count);
		*APPEND(s->pool, s->results->workloads) = own;
	}
	point->workload = s->results->workloads.items[place_in(s->workloads, name)].name;
}

static bool move_rig(struct sorting *s, size_t leader)
{
	bool has_moved = false;

	for (size_t i = leader; i != NONE; i = s->members[i].next) {
		struct point *point = s->results->points.items + i;

		if (!label_of(s, point)) {
			move_point(s, point, s->members[leader].label);
			has_moved = true;
		}
	}
	return has_moved;
}

static void drop_unused_workloads(struct sorting *s)
{
	struct workloads *workloads = &s->results->workloads;
	bool *is_used = pool_alloc(&s->scratch, workloads->count, sizeof(*is_used));
	size_t kept = 0;

	EACH(point, s->results->points)
		is_used[place_in(s->workloads, point->workload)] = true;
	for (size_t i = 0; i < workloads->count; i++)
		if (is_used[i])
			workloads->items[kept++] = workloads->items[i];
	workloads->count = kept;
}

static bool have_same_targets(const struct point *a, const struct point *b)
{
	for (size_t i = 0; a->targets.count == b->targets.count && i < a->targets.count; i++)
		if (!words_equal(a->targets.items[i], b->targets.items[i]))
			return false;
	return a->targets.count == b->targets.count;
}

/* Each drive of a rig, measured alone, is a fair repeat only if the drives are alike. */
static void warn_of_members(struct sorting *s, struct strings *notes)
{
	static const char doubt[] = "runs on different targets are taken as repeats, since those "
				    "share a folder, or other runs use them together";
	json_t *firsts = json_owned(&s->scratch, json_object());
	struct point *points = s->results->points.items;
	bool is_new = false;

	for (size_t i = 0; i < s->results->points.count; i++) {
		if (points[i].invalid || !points[i].targets.count)
			continue;

		const char *key = load_key(s, points + i);
		const size_t first = place_in(firsts, key);

		if (first == NONE)
			set_place(firsts, key, i);
		else if (!have_same_targets(points + first, points + i))
			is_new = strings_add_once(s->pool, &points[i].warnings, doubt) || is_new;
	}
	if (is_new)
		strings_add(s->pool, notes, doubt);
}

bool rigs_set_apart(struct pool *pool, struct results *results, struct strings *notes)
{
	struct sorting s = { pool, .results = results };
	json_t *taken = json_owned(&s.scratch, json_object());
	size_t moved = 0;

	s.members = pool_alloc(&s.scratch, results->points.count, sizeof(*s.members));
	s.workloads = json_owned(&s.scratch, json_object());
	s.labels = json_owned(&s.scratch, json_object());
	EACH(workload, results->workloads)
		set_place(s.workloads, workload->name,
			  (size_t)(workload - results->workloads.items));
	find_rigs(&s);
	for (size_t i = 0; i < results->points.count; i++) {
		const struct strings *targets = &results->points.items[i].targets;
		struct member *member = s.members + i;

		if (member->leader != i || !targets->count)
			continue;
		if (!member->label && clashes(&s, taken, i))
			member->label = new_label(&s, targets->items[0]);
		if (member->label && move_rig(&s, i) && ++moved <= MOST_NOTES)
			strings_addf(
				pool, notes,
				"runs on %s are no repeats of those on other targets, and have "
				"\"-on-%s\" added to their workload's name; if the targets are "
				"alike, import into a new folder with --same-targets",
				targets->items[0], member->label);
	}
	if (moved > MOST_NOTES)
		strings_addf(pool, notes, "and likewise the runs on %s",
			     words_count(pool, moved - MOST_NOTES, "more target"));
	warn_of_members(&s, notes);
	if (moved)
		drop_unused_workloads(&s);
	pool_free(&s.scratch);
	return moved > 0;
}

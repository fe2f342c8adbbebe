/* Which rows of a report ran at the same time. */
#include "formats/fio_import/fio_phases.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/fio_output.h"

/* Up to so many unmarked starts of groups, every choice of barriers is tried. */
#define MOST_OPEN 8
/* fio's time to start and to reap one lot of jobs. */
#define CHANGEOVER_S 0.5
/* Of a job's time; start times and lengths come from different clocks. */
#define SLIGHT_OVERLAP 0.02

enum boundary {
	NO_BARRIER,
	BARRIER,
	UNMARKED
};

/* One host's row, and what decides when it starts. */
struct step {
	struct fio_row *row;
	enum boundary boundary;
	double delay_s;
	double ramp_s;
	const struct step *awaited;
	double start_s;
	double end_s;
};

struct steps {
	struct step *items;
	size_t count;
	size_t unmarked;
	bool is_irregular; /* it has delays that plan() does not follow */
};

static bool is_set(const struct fio_row *row, const char *key, const char *alias)
{
	return !words_equal(fio_row_option(row, key, alias, "0"), "0");
}

static double seconds_of(struct steps *steps, const struct fio_row *row, const char *key)
{
	struct error unread;
	double seconds = 0;

	if (is_set(row, key, NULL) &&
	    !units_parse_seconds(fio_row_option(row, key, NULL, ""), &seconds, &unread))
		steps->is_irregular = true;
	return seconds;
}

/* Older releases do not print options that have no value, and a merged row has its last job's. */
static enum boundary boundary_before(const struct fio_row *row, const struct step *previous)
{
	if (!previous || previous->row->group == row->group)
		return NO_BARRIER;
	if (row->hides_sections)
		return UNMARKED;
	if (is_set(row, "stonewall", "wait_for_previous"))
		return BARRIER;
	return is_set(row, "new_group", NULL) ? NO_BARRIER : UNMARKED;
}

static struct steps read_steps(struct pool *pool, struct fio_row *rows, size_t count)
{
	struct steps steps = { pool_alloc(pool, count, sizeof(struct step)), count, 0, false };
	json_t *by_name = json_owned(pool, json_object());
	bool has_delays = false;
	bool has_barriers = false;

	for (size_t i = 0; i < count; i++) {
		struct step *step = steps.items + i;
		const json_t *awaited =
			json_object_get(by_name, fio_row_option(rows + i, "wait_for", NULL, "\n"));

		step->row = rows + i;
		step->boundary = boundary_before(step->row, i ? step - 1 : NULL);
		step->delay_s = seconds_of(&steps, step->row, "startdelay");
		step->ramp_s = seconds_of(&steps, step->row, "ramp_time");
		step->awaited = awaited ? steps.items + json_integer_value(awaited) : NULL;
		json_object_set_new(by_name, step->row->name, json_integer((json_int_t)i));
		steps.unmarked += step->boundary == UNMARKED;
		has_barriers = has_barriers || step->boundary != NO_BARRIER;
		has_delays = has_delays || step->delay_s != steps.items[0].delay_s || awaited;
	}
	/* A job that is still waiting neither holds a barrier nor is one. */
	steps.is_irregular = steps.is_irregular || (has_delays && has_barriers);
	return steps;
}

/*
 * Times the jobs as fio's run_threads() starts them, and returns the end. Bit N of `open` says that
 * the Nth unmarked boundary is no barrier; the last bit stands for the rest too.
 */
static double plan(const struct steps *steps, unsigned open, unsigned *barriers)
{
	double gate_s = 0;
	double end_s = 0;
	unsigned bit = 0;

	*barriers = 0;
	EACH(step, *steps) {
		if (step->boundary == BARRIER ||
		    (step->boundary == UNMARKED && !(open >> bit & 1))) {
			gate_s = end_s;
			++*barriers;
		}
		bit += step->boundary == UNMARKED && bit < MOST_OPEN - 1;
		step->start_s = fmax(fmax(gate_s, step->delay_s),
				     step->awaited ? step->awaited->end_s : 0) +
				step->ramp_s;
		step->end_s = step->start_s + step->row->seconds;
		end_s = fmax(end_s, step->end_s);
	}
	return end_s;
}

/* The length of the whole run, rounded up, tells which barriers there were. True if it is sure. */
static bool plan_by_elapsed(const struct steps *steps)
{
	const double elapsed_s = fio_report_amount(steps->items[0].row->job, "elapsed");
	const unsigned choices = 1U << MIN_OF(steps->unmarked, MOST_OPEN);
	const unsigned stride = steps->unmarked > MOST_OPEN ? choices - 1 : 1;
	double longest_s = -1;
	unsigned fitting = 0;
	unsigned best = 0;
	unsigned barriers;

	for (unsigned open = 0; open < choices; open += stride) {
		const double end_s = plan(steps, open, &barriers);

		if (end_s > elapsed_s)
			continue;
		fitting += end_s + CHANGEOVER_S * (barriers + 1) + 1 > elapsed_s;
		if (end_s > longest_s) {
			longest_s = end_s;
			best = open;
		}
	}
	plan(steps, best, &barriers);
	return !steps->unmarked || fitting == 1;
}

static bool take_start_times(const struct steps *steps)
{
	EACH(step, *steps) {
		step->start_s = fio_report_amount(step->row->job, "job_start") / 1000;
		step->end_s = step->start_s + step->row->seconds;
		if (step->start_s == 0 && step->row->seconds > 0)
			return false;
	}
	return true;
}

/* qsort() is not stable, so the rows carry their place in the report. */
static int compare_places(const struct fio_row *x, const struct fio_row *y)
{
	return (x->place > y->place) - (x->place < y->place);
}

static int compare_starts(const void *a, const void *b)
{
	const struct step *x = a;
	const struct step *y = b;

	return x->start_s != y->start_s ? (x->start_s > y->start_s) - (x->start_s < y->start_s)
					: compare_places(x->row, y->row);
}

/* Jobs that overlap are one phase. One that did nothing has no time, and goes with its group. */
static void number_phases(struct pool *pool, const struct steps *steps)
{
	json_t *by_group = json_owned(pool, json_object());
	const struct fio_row *last = NULL;
	double from_s = 0;
	double to_s = 0;
	size_t count = 0;

	qsort(steps->items, steps->count, sizeof(*steps->items), compare_starts);
	EACH(step, *steps) {
		struct fio_row *row = step->row;

		if (row->seconds == 0)
			continue;
		if (!last ||
		    (step->start_s >= to_s - SLIGHT_OVERLAP * fmin(row->seconds, to_s - from_s) &&
		     !(row->group == last->group && words_equal(row->name, last->name)))) {
			count++;
			from_s = to_s = step->start_s;
		}
		to_s = fmax(to_s, step->end_s);
		row->phase = count - 1;
		row->start_s = step->start_s - from_s;
		json_object_set_new(by_group, pool_printf(pool, "%.0f", row->group),
				    json_integer((json_int_t)row->phase));
		last = row;
	}
	EACH(step, *steps) {
		const char *key = pool_printf(pool, "%.0f", step->row->group);

		if (!json_object_get(by_group, key))
			json_object_set_new(by_group, key, json_integer((json_int_t)count++));
		if (step->row->seconds == 0)
			step->row->phase =
				(size_t)json_integer_value(json_object_get(by_group, key));
	}
}

static bool has_sections_side_by_side(const struct steps *steps)
{
	for (const struct step *step = steps->items + 1; step < steps->items + steps->count; step++)
		if (step->boundary == NO_BARRIER &&
		    !words_equal(step->row->name, step[-1].row->name))
			return true;
	return false;
}

static void find_on_host(struct pool *pool, struct fio_row *rows, size_t count, enum fio_form form,
			 struct strings *doubts)
{
	const struct steps steps = read_steps(pool, rows, count);

	if (!take_start_times(&steps) && (!plan_by_elapsed(&steps) || steps.is_irregular ||
					  (form != FIO_JSON && has_sections_side_by_side(&steps))))
		strings_add_once(pool, doubts,
				 "fio does not say when its jobs started, so which of them ran "
				 "together is assumed; JSON from fio 3.36 on has the start times");
	number_phases(pool, &steps);
}

static int compare_hosts(const void *a, const void *b)
{
	const struct fio_row *x = a;
	const struct fio_row *y = b;
	const int order = strcmp(x->host, y->host);

	return order ? order : compare_places(x, y);
}

static int compare_phases(const void *a, const void *b)
{
	const struct fio_row *x = a;
	const struct fio_row *y = b;

	return x->phase != y->phase ? (x->phase > y->phase) - (x->phase < y->phase)
				    : compare_places(x, y);
}

void fio_phases_find(struct pool *pool, struct fio_rows *rows, enum fio_form form,
		     struct strings *doubts)
{
	if (!rows->count)
		return;
	qsort(rows->items, rows->count, sizeof(*rows->items), compare_hosts);
	for (size_t first = 0, end = 1; first < rows->count; end++) {
		if (end < rows->count &&
		    words_equal(rows->items[end].host, rows->items[first].host))
			continue;
		find_on_host(pool, rows->items + first, end - first, form, doubts);
		first = end;
	}
	qsort(rows->items, rows->count, sizeof(*rows->items), compare_phases);
}

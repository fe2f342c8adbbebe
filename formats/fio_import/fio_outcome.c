/* Whether a run can be trusted: its errors, its lost requests, and whether it settled. */
#include "formats/fio_import/fio_outcome.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "formats/fio_counts.h"

/* Past this, the time before it settled has moved a run's mean by more than repeats differ. */
#define SETTLED_TOLERANCE 0.05

static void judge_settling(struct pool *pool, const struct fio_rows *rows, struct point *point)
{
	struct steady_state steady = { NULL, true, point->seconds, NAN };
	double settled_iops = 0;

	EACH(row, *rows) {
		const json_t *verdict = json_object_get(row->job, "steadystate");
		const char *criterion = json_string_value(json_object_get(verdict, "ss"));
		const char *reached = json_string_value(json_object_get(verdict, "criterion"));
		const double iops =
			fio_report_amount(json_object_get(verdict, "data"), "iops_mean");

		if (row->seconds == 0)
			continue;
		settled_iops += iops > 0 ? iops : NAN;
		if (!verdict || !steady.attained)
			continue;
		steady.criterion = criterion ? criterion : "unknown";
		steady.reached = reached ? strtod(reached, NULL) : NAN;
		steady.attained = fio_report_amount(verdict, "attained") > 0 ||
				  json_is_true(json_object_get(verdict, "attained"));
	}
	if (!steady.criterion)
		return;
	point->steady = steady;
	if (!steady.attained)
		strings_add(pool, &point->warnings,
			    "fio reached no steady state, so the rate was still changing");
	else if (fabs(point->iops / settled_iops - 1) > SETTLED_TOLERANCE)
		strings_addf(pool, &point->warnings,
			     "the run settled at %s IOPS; its figures are of the whole run, with "
			     "the time before that",
			     units_whole(pool, settled_iops));
}

static const char *judge_losses(struct pool *pool, const struct fio_rows *rows, struct point *point)
{
	double lost = 0;
	double all = 0;

	EACH(row, *rows) {
		lost += fio_counts_lost(row->job);
		all += fio_row_sum(row, NULL);
	}
	if (!(lost > 0 && all > 0))
		return NULL;

	const char *finding = pool_printf(pool, "%s of fio's %s requests were cut short or dropped",
					  units_whole(pool, lost), units_whole(pool, all));

	strings_add(pool, &point->warnings, finding);
	return lost > FIO_MOST_LOST_SHARE * all ? finding : NULL;
}

static const char *judge_errors(struct pool *pool, const struct fio_rows *rows)
{
	json_t *jobs = json_array();
	double errors = 0;

	EACH(row, *rows) {
		json_array_append(jobs, row->job);
		errors += fio_row_figure(row, NULL, "total_err");
	}

	const int cause = fio_output_errno(jobs);

	json_decref(jobs);
	if (cause)
		return pool_printf(pool, "fio saw an I/O error: %s", strerror(cause));
	return errors > 0 ? pool_printf(pool, "fio went on after I/O errors: %s in all",
					units_whole(pool, errors))
			  : NULL;
}

void fio_outcome_judge(struct pool *pool, const struct fio_rows *rows, struct point *point)
{
	const char *error = judge_errors(pool, rows);
	const char *loss = judge_losses(pool, rows, point);
	bool hides_trims = false;
	bool in_ramp = false;

	EACH(row, *rows) {
		in_ramp = in_ramp || row->in_ramp;
		hides_trims = hides_trims ||
			      (row->seconds == 0 && json_object_get(row->job, "hides_trims") &&
			       (point->iops <= 0 ||
				json_object_size(json_object_get(row->job, "iodepth_level"))));
	}
	judge_settling(pool, rows, point);
	if (error || loss)
		point->invalid = error ? error : loss;
	else if (point->iops <= 0)
		point->invalid = hides_trims ? "it shows no reads or writes, and terse version 3 "
					       "leaves trims out"
					     : "it did no I/O";
	else if (in_ramp)
		point->invalid = "fio's last report is from within the ramp";
	if (hides_trims && !error)
		strings_add(pool, &point->warnings,
			    "a job shows no reads or writes; terse version 3 leaves trims out, and "
			    "--terse-version=4 has them");
	if (point->invalid && point->invalid != loss && (error || !hides_trims))
		strings_addf(pool, &point->warnings, "fits leave a run out: %s", point->invalid);
}

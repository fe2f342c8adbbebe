/* The report of a results folder, with the samples that it shows. */
#include "cli/predict/report_file.h"

#include "base/os/path.h"
#include "formats/results_file.h"
#include "formats/samples_file.h"

/* The first of the valid points with the most arrays that has its samples in this folder. */
static const struct point *heaviest(const struct points *points)
{
	const struct point *found = NULL;

	EACH(point, *points)
		if (!point->carried_from && (!found || point->load.arrays > found->load.arrays))
			found = point;
	return found;
}

bool report_file_write(struct pool *pool, const char *directory, const struct results *results,
		       const struct profile *profile, const struct drive_source *drives,
		       const char *path, struct error *err)
{
	struct timelines timelines = { 0 };

	EACH(workload, results->workloads) {
		const struct points points = results_valid_points(pool, results, workload->name);
		struct timeline timeline = { .point = heaviest(&points) };
		struct error absent;

		/* Results that were imported, or sent without their points, have no samples. */
		if (timeline.point &&
		    samples_timeline(
			    pool,
			    path_join(pool,
				      results_point_directory(pool, directory, timeline.point->id),
				      SAMPLES_FILE),
			    &timeline.point->window, &timeline, &absent))
			*APPEND(pool, timelines) = timeline;
	}
	return report_write(pool, results, profile, &timelines, drives, path, err);
}

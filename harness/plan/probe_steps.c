/* How probes share their time. */
#include "harness/plan/probe_steps.h"

#include <math.h>

#define SHARE_OF_RUN 0.10
#define SHORT_RUN_S 30.0
/* Kept back, since the last probe may overrun. */
#define RESERVE 0.05
#define LEAST_RUNTIME_S 1.0
#define MOST_RUNTIME_S 30.0
#define MOST_FAILURES 2

double probe_steps_budget_s(const struct plan *plan, double given_s, double least_s)
{
	const size_t points = plan->recipe->sweep.precision_percent > 0 && plan->done
				      ? plan->done
				      : plan->steps.count;

	return given_s > 0 ? given_s
			   : fmax(fmax(SHORT_RUN_S, least_s),
				  SHARE_OF_RUN * (double)points * plan_step_s(plan->recipe));
}

/* Leaves out the last steps rather than make all too short to be exact. */
static void share_time(struct probe_steps *steps, double left_s, double start_s, double longest_s)
{
	const double least_s = fmin(LEAST_RUNTIME_S, longest_s);
	double weights = 0;
	size_t kept = 0;

	EACH(step, *steps) {
		if ((weights + step->weight) * least_s * (1 + PROBE_RAMP_SHARE) + start_s > left_s)
			break;
		weights += step->weight;
		left_s -= start_s;
		kept++;
	}
	steps->count = kept;
	EACH(step, *steps) {
		step->runtime_s = step->weight * fmin(left_s / (1 + PROBE_RAMP_SHARE) / weights,
						      fmin(longest_s, MOST_RUNTIME_S));
		step->runtime_s = round(1000 * step->runtime_s) / 1000;
		step->seconds = step->runtime_s * (1 + PROBE_RAMP_SHARE) + start_s;
	}
}

struct probe_steps probe_steps_left(struct pool *pool, const struct probe_steps *all,
				    const struct probes *stored, double budget_s, double longest_s)
{
	struct probe_steps left = { 0 };
	double spent_s = 0;
	double starts_s = 0;
	unsigned valid = 0;
	unsigned failures = 0;

	EACH(step, *all) {
		const struct probe *done = probes_find(stored, step->probe.id);

		if (!done) {
			*APPEND(pool, left) = *step;
			continue;
		}
		spent_s += fmax(done->took_s, 0);
		failures += done->invalid != NULL;
		valid += !done->invalid;
		starts_s +=
			done->invalid
				? 0
				: fmax(done->took_s - done->seconds * (1 + PROBE_RAMP_SHARE), 0);
	}
	share_time(&left, failures < MOST_FAILURES ? (1 - RESERVE) * budget_s - spent_s : 0,
		   valid ? starts_s / valid : PLAN_FIO_START_S, longest_s);
	return left;
}

double probe_steps_seconds(const struct probe_steps *steps)
{
	double seconds = 0;

	EACH(step, *steps)
		seconds += step->seconds;
	return seconds;
}

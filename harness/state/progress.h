/* How far a run has come, and what it has to say on the way. */
#ifndef RIGFIT_HARNESS_STATE_PROGRESS_H
#define RIGFIT_HARNESS_STATE_PROGRESS_H

#include "model/data/results.h"

struct status {
	const char *doing;
	double iops; /* live; NaN if there is no figure */
	double done; /* from 0 to 1 */
	double left_s;
};

/* How the harness speaks, since it prints nothing itself. */
struct observer {
	void *context;
	void (*note)(void *context, const char *text);
	void (*warning)(void *context, const char *text);
	void (*status)(void *context, const struct status *status);
	void (*point)(void *context, const struct point *point, size_t number, size_t count);
};

struct progress {
	struct pool *pool;
	const struct observer *observer;
	struct strings *caveats; /* those of the results */
	struct strings warned;
	double done_s; /* of the work that this run has to do */
	double total_s;
};

void progress_note(const struct progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);

/* Each text is passed on once. */
void progress_warn(struct progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);

/* A warning that stays with the results, and with all that is made from them. */
void progress_caveat(struct progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);

/* A long step of the preparation. Starts as { doing }. */
struct stint {
	const char *doing;
	double began_s;
	double began_at; /* what was done before, as a share */
	double logged_s;
	double done;
	double end_s; /* as the rate so far has it */
};

/* Takes the share that is done now. Logs it with the time left: often at first, then every ten
 * minutes. */
void progress_advance(const struct progress *progress, struct stint *stint, double done);
void progress_show_stint(const struct progress *progress, const struct stint *stint, double iops);

/* `elapsed_s` is the time spent on the work in hand, which done_s does not count yet. */
void progress_show(const struct progress *progress, const char *doing, double iops,
		   double elapsed_s);

#endif

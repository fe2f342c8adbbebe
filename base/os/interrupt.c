/* Ctrl-C and its kin, turned into an error that unwinds through the clean-up paths. */
#include "base/os/interrupt.h"

#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stddef.h>

#include "base/os/clock.h"

static volatile sig_atomic_t arrived;

static void remember(int number)
{
	arrived = number;
}

void interrupt_catch(void)
{
	const struct sigaction action = { .sa_handler = remember, .sa_flags = SA_RESTART };
	struct sigaction hangup;

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
		sigaction(SIGHUP, &action, NULL);
	/* A closed log or a file size limit must fail a write, not end the run half-way. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
}

int interrupt_signal(void)
{
	return arrived;
}

bool interrupt_check(struct error *err)
{
	if (!arrived)
		return true;
	error_set(err, ERROR_INTERRUPTED, "interrupted");
	return false;
}

bool interrupt_sleep(double seconds, struct error *err)
{
	const double end_s = clock_steady_s() + seconds;

	for (double left_s = seconds; left_s > 0 && !arrived; left_s = end_s - clock_steady_s())
		poll(NULL, 0, (int)ceil(fmin(left_s, 1) * 1000));
	return interrupt_check(err);
}

/* Runs another program, by argv and never through a shell, and leaves none of it behind. */
#include "base/os/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/os/clock.h"
#include "base/os/file.h"
#include "base/os/interrupt.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"

#define KEPT_BYTES (256 * KIB)
#define QUOTED_LINES 6
#define POLL_S 0.25
#define TERM_WAIT_S 2.0
#define KILL_WAIT_S 10.0
#define EXIT_NOT_STARTED 127

struct child {
	struct process *process;
	pid_t pid;
	int pipe; /* -1 once it has ended */
	char line[4096];
	size_t line_length;
	struct buffer kept;
};

const char *process_find(struct pool *pool, const char *program)
{
	const char *path = getenv("PATH");
	const struct strings folders = strings_split(
		pool, pool_printf(pool, "%s:/usr/sbin:/sbin", path ? path : "/usr/bin:/bin"), ":");

	EACH(folder, folders) {
		const char *absolute = path_resolve(pool, *folder);
		const char *candidate = absolute ? path_join(pool, absolute, program) : NULL;

		if (candidate && access(candidate, X_OK) == 0 && !file_is_directory(candidate))
			return candidate;
	}
	return NULL;
}

_Noreturn static void become(const struct process *process, const char *path, int output,
			     pid_t parent)
{

	/* Its own group keeps Ctrl-C from it, and lets us end all that it starts. */
	setpgid(0, 0);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	if (getppid() != parent)
		_exit(EXIT_NOT_STARTED);
	signal(SIGPIPE, SIG_DFL);
	dup2(output, STDOUT_FILENO);
	dup2(output, STDERR_FILENO);
	dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
	setenv("LC_ALL", "C", 1);

	if (!process->directory || chdir(process->directory) == 0)
		execv(path, (char *const *)(const void *)process->argv);
	dprintf(STDERR_FILENO, "cannot start %s: %s\n", path, strerror(errno));
	_exit(EXIT_NOT_STARTED);
}

static void end_line(struct child *child)
{
	const struct process *process = child->process;

	child->line[child->line_length] = '\0';
	if (child->line_length &&
	    !(process->line && process->line(process->context, child->line)) &&
	    child->kept.length < KEPT_BYTES)
		buffer_printf(&child->kept, "%s\n", child->line);
	child->line_length = 0;
}

/* Returns whether there was any output. */
static bool read_output(struct child *child, double wait_s)
{
	struct pollfd ready = { .fd = child->pipe, .events = POLLIN };
	char chunk[4096];

	/* With the pipe at its end, the exit is moments away. */
	if (poll(&ready, 1, child->pipe < 0 ? 1 : (int)ceil(fmax(wait_s, 0) * 1000)) <= 0)
		return false;

	const ssize_t got = read(child->pipe, chunk, sizeof(chunk));

	if (got <= 0)
		child->pipe = -1;
	for (ssize_t i = 0; i < got; i++) {
		const bool ends = chunk[i] == '\n' || chunk[i] == '\r' || !chunk[i];

		if (!ends)
			child->line[child->line_length++] = chunk[i];
		if (ends || child->line_length == sizeof(child->line) - 1)
			end_line(child);
	}
	return got > 0;
}

/* Does not reap, so that the id stays ours for as long as we may signal it. */
static bool has_ended(const struct child *child)
{
	siginfo_t info = { 0 };

	return waitid(P_PID, (id_t)child->pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 ||
	       info.si_pid;
}

static bool end_with(struct child *child, int signal_number, double wait_s)
{
	const double deadline_s = clock_steady_s() + wait_s;

	kill(-child->pid, signal_number);
	while (!has_ended(child) && clock_steady_s() < deadline_s)
		read_output(child, POLL_S);
	return has_ended(child);
}

static bool watch(struct pool *pool, struct child *child, struct error *err)
{
	const struct process *process = child->process;
	const double deadline_s = clock_steady_s() + process->timeout_s;
	double next_tick_s = process->tick ? clock_steady_s() : INFINITY;

	while (!has_ended(child)) {
		const double now_s = clock_steady_s();

		if (!process->finish_anyway && !interrupt_check(err))
			return false;
		if (now_s > deadline_s)
			return FAIL(err,
				    "%s hung: it had not finished after %s, so rigfit ended it",
				    process->argv[0], units_duration(pool, process->timeout_s));
		if (process->tick && now_s >= next_tick_s) {
			if (!process->tick(process->context, err))
				return false;
			next_tick_s =
				fmax(next_tick_s, now_s - process->tick_s / 2) + process->tick_s;
		}
		read_output(child, fmin(next_tick_s - clock_steady_s(), POLL_S));
	}
	return true;
}

static void quote_output(struct pool *pool, const char *output, struct error *err)
{
	const struct strings lines = strings_split(pool, output, "\n");
	struct strings quoted = { 0 };

	EACH(line, lines)
		if (quoted.count < QUOTED_LINES && strings_add_once(pool, &quoted, *line))
			error_append(err, "\n  %.300s", *line);
}

static bool judge_status(struct process *process, int status, struct error *err)
{
	if (WIFSIGNALED(status))
		return FAIL(err, "%s was ended by signal %d (%s)", process->argv[0],
			    WTERMSIG(status), strsignal(WTERMSIG(status)));
	process->exit_code = WEXITSTATUS(status);
	return process->exit_code == 0 ||
	       FAIL(err, "%s failed with exit code %d", process->argv[0], process->exit_code);
}

static bool supervise(struct pool *pool, struct child *child, struct error *err)
{
	struct process *process = child->process;
	bool ok = watch(pool, child, err);
	int status = 0;

	if (!ok)
		end_with(child, SIGTERM, TERM_WAIT_S);
	if (end_with(child, SIGKILL, KILL_WAIT_S))
		waitpid(child->pid, &status, 0);
	else
		error_append(err, "; process %d is stuck in the kernel, most likely on a dead disk",
			     (int)child->pid);
	for (unsigned reads = 0; reads < 64 && read_output(child, 0); reads++)
		;
	end_line(child);
	process->output = text_printable(pool, buffer_text(&child->kept));
	ok = ok && judge_status(process, status, err);
	if (!ok && err->kind != ERROR_INTERRUPTED)
		quote_output(pool, process->output, err);
	return ok;
}

bool process_run(struct pool *pool, struct process *process, struct error *err)
{
	const char *program = process->argv[0];
	const char *path = process_find(pool, program);
	const pid_t parent = getpid();
	int ends[2];

	process->output = "";
	process->exit_code = -1;
	if (!path)
		return FAIL(err, "%s is not installed, or not on PATH; on Debian: apt install %s",
			    program, program);
	if (pipe2(ends, O_CLOEXEC) != 0)
		return FAIL_ERRNO(err, "cannot start %s", program);

	struct child child = {
		.process = process, .pid = fork(), .pipe = ends[0], .kept.pool = pool
	};

	if (child.pid == 0)
		become(process, path, ends[1], parent);
	if (child.pid < 0)
		error_set_errno(err, ERROR_FAILED, "cannot start %s", program);
	else
		setpgid(child.pid, child.pid);
	close(ends[1]);

	const bool ok = child.pid > 0 && supervise(pool, &child, err);

	close(ends[0]);
	return ok;
}

void process_raise_file_limit(void)
{
	struct rlimit files;

	if (getrlimit(RLIMIT_NOFILE, &files) == 0) {
		files.rlim_cur = MAX_OF(files.rlim_cur, MIN_OF(files.rlim_max, 65536));
		setrlimit(RLIMIT_NOFILE, &files);
	}
}

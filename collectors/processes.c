/* CPU time by process, to tell who else was using the machine. */
#include "collectors/processes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PF_KTHREAD 0x00200000UL

/* Numbered as in proc(5). */
enum stat_field {
	STATE = 3,
	FLAGS = 9,
	USER_TIME = 14,
	SYSTEM_TIME,
	CHILDREN_USER_TIME,
	CHILDREN_SYSTEM_TIME,
};

bool processes_parse(char *stat, struct process_time *process)
{
	/* The name may hold spaces and brackets of its own. */
	const char *open = strchr(stat, '(');
	char *next = strrchr(stat, ')');
	const double hz = (double)sysconf(_SC_CLK_TCK);
	unsigned long field[CHILDREN_SYSTEM_TIME + 1] = { 0 };

	if (!open || !next || next < open)
		return false;
	process->pid = strtol(stat, NULL, 10);
	process->name = open + 1;
	*next++ = '\0';
	for (size_t i = STATE; i < COUNT_OF(field); i++) {
		next = strchr(next, ' ');
		if (!next)
			return false;
		field[i] = strtoul(++next, NULL, 10);
	}
	process->is_kernel_thread = field[FLAGS] & PF_KTHREAD;
	process->own_s = (double)(field[USER_TIME] + field[SYSTEM_TIME]) / hz;
	process->children_s =
		(double)(field[CHILDREN_USER_TIME] + field[CHILDREN_SYSTEM_TIME]) / hz;
	return true;
}

struct process_times processes_read(struct pool *pool, const struct sysroot *root)
{
	const struct strings names = sysroot_list(pool, root, "/proc");
	struct process_times times = { 0 };

	EACH(name, names) {
		const bool numbered = **name >= '1' && **name <= '9';
		const char *stat =
			numbered ? sysroot_text(pool, root, "/proc/%s/stat", *name) : NULL;
		struct process_time process;

		if (stat && processes_parse(pool_strdup(pool, stat), &process) &&
		    process.pid != getpid())
			*APPEND(pool, times) = process;
	}
	return times;
}

static double programs_total_s(const struct process_times *times)
{
	double total_s = 0;

	EACH(process, *times)
		if (!process->is_kernel_thread)
			total_s += process->own_s + process->children_s;
	return total_s;
}

static int by_pid(const void *a, const void *b)
{
	const long left = ((const struct process_time *)a)->pid;
	const long right = ((const struct process_time *)b)->pid;

	return (left > right) - (left < right);
}

static const struct process_time *find(const struct process_times *times,
				       const struct process_time *process)
{
	return times->count ? bsearch(process, times->items, times->count, sizeof(*process), by_pid)
			    : NULL;
}

/* A process that ends hands its parent the time of its whole life, even from before the first
 * reading. */
double processes_used_s(const struct process_times *from, const struct process_times *to,
			const char **busiest)
{
	double handed_on_s = 0;
	double most_s = 0;

	EACH(process, *from)
		if (!find(to, process))
			handed_on_s += process->own_s + process->children_s;
	*busiest = NULL;
	EACH(process, *to) {
		const struct process_time *old = find(from, process);
		const double children_s = process->children_s - (old ? old->children_s : 0);
		const double used_s =
			process->own_s - (old ? old->own_s : 0) + fmax(children_s - handed_on_s, 0);

		if (!process->is_kernel_thread && used_s > most_s) {
			most_s = used_s;
			*busiest = process->name;
		}
	}
	return fmax(programs_total_s(to) - programs_total_s(from), 0);
}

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

double processes_used_s(const struct process_times *from, const struct process_times *to,
			const char **busiest)
{
	double most_s = 0;
	size_t old = 0;

	*busiest = NULL;
	EACH(process, *to) {
		double used_s = process->own_s + process->children_s;

		while (old < from->count && from->items[old].pid < process->pid)
			old++;
		if (old < from->count && from->items[old].pid == process->pid)
			used_s -= from->items[old].own_s + from->items[old].children_s;
		if (!process->is_kernel_thread && used_s > most_s) {
			most_s = used_s;
			*busiest = process->name;
		}
	}
	/* A process that ends hands its time to its parent, so the totals cover short lives too. */
	return fmax(programs_total_s(to) - programs_total_s(from), 0);
}

/* Sockets, cores and threads where hwloc has no picture, as in a capture that was made by hand. */
#include <math.h>
#include <string.h>

#include "base/words.h"
#include "collectors/inventory/collection.h"

struct census {
	struct strings sockets;
	struct strings cores;
	double threads;
};

static void count(struct collection *c, struct census *census, const char *socket, const char *core)
{
	if (!socket || !core)
		return;
	census->threads++;
	strings_add_once(c->pool, &census->sockets, socket);
	strings_add_once(c->pool, &census->cores, pool_printf(c->pool, "%s %s", socket, core));
}

static struct census from_sysfs(struct collection *c)
{
	const struct strings names = sysroot_list(c->pool, c->root, "/sys/devices/system/cpu");
	struct census census = { 0 };

	EACH(name, names) {
		const char *folder =
			pool_printf(c->pool, "/sys/devices/system/cpu/%s/topology", *name);
		/* A core's id may repeat on each die of a socket, but its set of threads does not.
		 */
		const char *siblings = sysroot_text(c->pool, c->root, "%s/thread_siblings", folder);

		count(c, &census, sysroot_text(c->pool, c->root, "%s/physical_package_id", folder),
		      siblings ? siblings : sysroot_text(c->pool, c->root, "%s/core_id", folder));
	}
	return census;
}

static struct census from_cpuinfo(struct collection *c)
{
	const char *text = sysroot_text(c->pool, c->root, "/proc/cpuinfo");
	const struct strings lines = strings_split(c->pool, text ? text : "", "\n");
	struct census census = { 0 };
	const char *socket = NULL;

	EACH(line, lines) {
		if (words_start_with(*line, "physical id"))
			socket = strchr(*line, ':');
		else if (words_start_with(*line, "core id"))
			count(c, &census, socket, strchr(*line, ':'));
	}
	return census;
}

void collect_cpu_counts(struct collection *c)
{
	struct cpu_info *cpu = &c->machine->cpu;

	if (!isnan(cpu->cores))
		return;

	const struct strings nodes = sysroot_list(c->pool, c->root, "/sys/devices/system/node");
	const struct census listed = from_sysfs(c);
	const struct census told = from_cpuinfo(c);
	const struct census *fuller = listed.threads >= told.threads ? &listed : &told;

	EACH(node, nodes)
		if (words_start_with(*node, "node"))
			cpu->numa_nodes = fmax(cpu->numa_nodes, 0) + 1;
	/* Some of the threads say nothing of all the cores. */
	if (fuller->threads == 0 || fuller->threads < cpu->threads)
		return;
	cpu->sockets = (double)fuller->sockets.count;
	cpu->cores = (double)fuller->cores.count;
	cpu->threads = fuller->threads;
}

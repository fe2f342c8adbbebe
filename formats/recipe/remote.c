/* What a run on load hosts cannot do. */
#include "formats/recipe/remote.h"

#include "base/words.h"

static const char *const refusals[] = {
	[LOCAL_PURGE] = "purge: rigfit cannot purge a remote device",
	[LOCAL_PIN] = "pin: rigfit cannot see a host's cards; set cpus_allowed in the workload",
	[LOCAL_REPLAY] = ("read_iolog: a trace cannot be sent to a host; \"rigfit trace --recipe\" "
			  "makes a workload like it"),
	[LOCAL_REFRESH] = "--refresh: rigfit cannot see what has changed on a host",
	[LOCAL_INSPECT] = "rigfit cannot see a host's devices",
	[LOCAL_WATCH] = "rigfit cannot watch a host",
};

const char remote_caveat[] = "rigfit cannot see the hosts, so their hardware, their CPU use and "
			     "the state of their arrays are unknown";

bool remote_allows(const struct recipe *recipe, enum local_work work)
{
	return !recipe_is_remote(recipe) || !refusals[work];
}

bool remote_check(const struct recipe *recipe, enum local_work work, struct error *err)
{
	return remote_allows(recipe, work) || FAIL_INPUT(err, "%s", refusals[work]);
}

static void check_line(const struct recipe *recipe, enum local_work work, unsigned line,
		       struct faults *faults)
{
	if (!remote_allows(recipe, work))
		faults_add(faults, recipe->path, line, "%s", refusals[work]);
}

void remote_check_recipe(const struct recipe *recipe, struct faults *faults)
{
	if (recipe_purges(recipe))
		check_line(recipe, LOCAL_PURGE, recipe_line(recipe, "[prepare] purge"), faults);
	if (!words_equal(recipe->sweep.pin, "none"))
		check_line(recipe, LOCAL_PIN, recipe_line(recipe, "[sweep] pin"), faults);
	EACH(workload, recipe->workloads) {
		const struct setting *trace = settings_find(&workload->options, "read_iolog");

		if (trace)
			check_line(recipe, LOCAL_REPLAY, trace->line, faults);
	}
}

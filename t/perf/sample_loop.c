/* Takes samples of a made-up rig as fast as it can. Usage: sample_loop SAMPLES DIR; see
 * sampling.sh. */
#include <stdlib.h>

#include "base/words.h"
#include "harness/observe.h"

int main(int argc, char **argv)
{
	struct pool pool = { 0 };
	const struct machine machine = { 0 };
	const struct strings names = sysroot_list(&pool, &this_machine, "/sys/block");
	struct array array = { 0 };
	struct observation *observation;
	struct error err;

	EACH(name, names)
		strings_add(&pool,
			    words_start_with(*name, "md") ? &array.md_names : &array.disk_names,
			    *name);
	if (argc != 3 || !observe_start(&pool, &machine, &(struct arrays){ &array, 1 }, argv[2],
					&observation, &err))
		return 1;
	for (long left = strtol(argv[1], NULL, 10); left > 0; left--)
		observe_sample(observation);
	pool_free(&pool);
	return 0;
}

/* The arrays of a run. */
#include "harness/state/array.h"

#include "base/units.h"

struct host_refs arrays_hosts(struct pool *pool, const struct arrays *arrays)
{
	struct host_refs hosts = { 0 };

	EACH(array, *arrays) {
		bool known = !array->host;

		EACH(host, hosts)
			known = known || *host == array->host;
		if (!known)
			*APPEND(pool, hosts) = array->host;
	}
	return hosts;
}

uint64_t arrays_smallest_bytes(const struct arrays *arrays)
{
	uint64_t smallest = UINT64_MAX;

	EACH(array, *arrays)
		if (array->bytes)
			smallest = MIN_OF(smallest, array->bytes);
	return smallest == UINT64_MAX ? 1024 * GIB : smallest;
}

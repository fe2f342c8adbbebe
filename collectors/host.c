/* What the machine is, in a few words. */
#include "collectors/host.h"

#include <string.h>

#include "base/words.h"

struct host host_read(struct pool *pool, const struct sysroot *root)
{
	const char *cpuinfo = sysroot_text(pool, root, "/proc/cpuinfo");
	const char *vendor = sysroot_text(pool, root, "/sys/class/dmi/id/sys_vendor");
	const struct strings lines = strings_split(pool, cpuinfo ? cpuinfo : "", "\n");
	struct host host = {
		.kernel = sysroot_text(pool, root, "/proc/sys/kernel/osrelease"),
		.is_virtual = words_equal(vendor, "QEMU") ||
			      sysroot_text(pool, root, "/sys/hypervisor/type"),
	};

	EACH(line, lines) {
		const char *colon = strchr(*line, ':');

		if (words_start_with(*line, "processor"))
			host.threads++;
		else if (words_start_with(*line, "model name") && colon)
			host.cpu_model = words_trim(pool_strdup(pool, colon + 1));
		else if (words_start_with(*line, "flags") && strstr(*line, " hypervisor"))
			host.is_virtual = true;
	}
	return host;
}

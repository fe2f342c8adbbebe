/* The archive's bin/rigfit: starts the program on the C library that lies beside it. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ROOM (PATH_MAX + 32)

/* Linked statically. The loader is named rigfit, so that the process is. */
int main(int argc, char **argv)
{
	char folder[PATH_MAX] = "";
	char paths[3][ROOM];
	char flag[] = "--library-path";
	char libraries[] = "$ORIGIN";

	if (readlink("/proc/self/exe", folder, sizeof(folder) - 1) < 0 || !strrchr(folder, '/')) {
		perror("rigfit: cannot read /proc/self/exe");
		return 1;
	}
	*strrchr(folder, '/') = '\0';
	snprintf(paths[0], ROOM, "%s/../lib/rigfit", folder);
	snprintf(paths[1], ROOM, "%s/../lib/program", folder);
	snprintf(paths[2], ROOM, "%s/../lib/gconv", folder);

	char **arguments = calloc((size_t)argc + 4, sizeof(*arguments));

	/* The host's own plugins of iconv and hwloc are made for another C library. */
	if (arguments && argc && !setenv("GCONV_PATH", paths[2], 1) &&
	    !setenv("HWLOC_PLUGINS_PATH", "", 1)) {
		memcpy(arguments, (char *[]){ paths[0], flag, libraries, paths[1] },
		       4 * sizeof(*arguments));
		memcpy(arguments + 4, argv + 1, ((size_t)argc - 1) * sizeof(*arguments));
		execv(paths[0], arguments);
	}
	perror(paths[0]);
	free(arguments);
	return 1;
}

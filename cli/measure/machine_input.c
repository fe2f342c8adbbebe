/* The machine that a command reads: this one, or a captured one. */
#include "cli/measure/machine_input.h"

#include <unistd.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "cli/output.h"
#include "collectors/inventory/machine.h"

const struct flag machine_input_flags[] = {
	{ "sysroot", 0, "DIR", .help = "read a captured /sys and /proc under DIR" },
	{ 0 },
};

/* Root too may be kept from a disk: by a container, or because the disk does not answer. */
static void warn_of_unread(struct pool *pool, const struct machine *machine,
			   struct strings *warnings)
{
	struct strings unread = { 0 };

	if (geteuid() != 0) {
		strings_add(pool, warnings,
			    "without root, a disk that looks free may still hold a file system; a "
			    "run checks that");
		return;
	}
	EACH(disk, machine->disks)
		if (disk_is_free(disk) && strings_contain(&disk->unchecked, "signatures"))
			strings_add(pool, &unread, disk->name);
	if (unread.count)
		strings_addf(pool, warnings,
			     "%s could not be read, and so may still hold a file system; a run "
			     "checks that",
			     strings_join(pool, &unread, ", "));
}

bool machine_input_read(const struct call *call, struct sysroot *root, bool with_uses,
			struct machine *machine, struct error *err)
{
	const char *folder = call_flag(call, "sysroot");
	const char *resolved = path_resolve(call->pool, folder ? folder : "/");
	struct strings warnings = { 0 };

	if (!resolved || !file_is_directory(resolved))
		return FAIL_INPUT(err,
				  "--sysroot: %s is not a folder; unpack a capture with tar first",
				  folder);
	root->prefix = words_equal(resolved, "/") ? "" : resolved;
	*machine = machine_collect(call->pool, root,
				   &(struct collect_options){ .with_uses = with_uses }, &warnings);
	if (with_uses && !machine->signatures_checked && sysroot_is_live(root))
		warn_of_unread(call->pool, machine, &warnings);
	output_warnings(&warnings);
	return true;
}

/* The machine that a command reads: this one, or a captured one. */
#include "cli/measure/machine_input.h"

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/words.h"
#include "cli/output.h"
#include "collectors/inventory/machine.h"

const struct flag machine_input_flags[] = {
	{ "sysroot", 0, "DIR", .help = "read a captured /sys and /proc under DIR" },
	{ 0 },
};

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
		strings_add(call->pool, &warnings,
			    "without root, a disk that looks free may still hold a file system; a "
			    "run checks that");
	output_warnings(&warnings);
	return true;
}

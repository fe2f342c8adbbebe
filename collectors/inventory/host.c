/* The CPU, the kernel and the programs that rigfit drives. */
#include <math.h>
#include <string.h>
#ifdef HAVE_CPUID
#include <libcpuid/libcpuid.h>
#endif

#include "base/os/process.h"
#include "base/words.h"
#include "collectors/inventory/collection.h"

#define ANSWER_S 20.0

static void read_signature(const char *key, char *value, struct cpu_signature *signature)
{
	const struct {
		const char *key;
		double *number;
	} numbers[] = { { "cpu family", &signature->family },
			{ "model", &signature->model },
			{ "stepping", &signature->stepping } };

	if (words_equal(key, "vendor_id"))
		signature->vendor = words_trim(value);
	for (size_t i = 0; i < COUNT_OF(numbers); i++)
		if (words_equal(key, numbers[i].key) &&
		    !words_read_numbers(value, numbers[i].number, 1))
			*numbers[i].number = NAN;
}

/* The first of these keys that the file has names the CPU: x86, then Arm, POWER and RISC-V. */
static void read_cpuinfo(struct collection *c)
{
	static const char *const name_keys[] = { "model name", "CPU part", "cpu", "uarch", NULL };
	const char *text = sysroot_text(c->pool, c->root, "/proc/cpuinfo");
	const struct strings lines = strings_split(c->pool, text ? text : "", "\n");
	struct cpu_info *cpu = &c->machine->cpu;
	struct cpu_signature signature = { NULL, NAN, NAN, NAN };
	int best = COUNT_OF(name_keys);

	EACH(line, lines) {
		char *value = pool_strdup(c->pool, *line);
		const char *key = words_trim(strsep(&value, ":"));
		const int rank = words_index(name_keys, key);

		if (words_equal(key, "processor"))
			cpu->threads = fmax(cpu->threads, 0) + 1;
		if (value && words_equal(key, "flags") && strstr(value, " hypervisor"))
			c->machine->is_virtual = true;
		if (value && rank >= 0 && rank < best) {
			best = rank;
			cpu->model = words_squeeze(c->pool, value);
		}
		if (value)
			read_signature(key, value, &signature);
	}
	cpu->codename = codename_of(&signature, cpu->model);
}

static void ask_cpuid(struct collection *c)
{
#ifdef HAVE_CPUID
	struct cpu_raw_data_t *raw = pool_alloc(c->pool, 1, sizeof(*raw));
	struct cpu_id_t *id = pool_alloc(c->pool, 1, sizeof(*id));

	cpuid_set_warn_function(NULL);
	if (!cpuid_present() || cpuid_get_raw_data(raw) != 0 || cpu_identify(raw, id) != 0)
		return;
	if (*id->brand_str)
		c->machine->cpu.model = words_squeeze(c->pool, id->brand_str);
#else
	(void)c;
#endif
}

/* The first word of its answer that starts with `prefix`. */
static const char *version_of(struct pool *pool, const char *program, const char *prefix)
{
	struct process process = { .argv = (const char *[]){ program, "--version", NULL },
				   .timeout_s = ANSWER_S };
	struct error ignored;

	process_run(pool, &process, &ignored);

	const struct strings words = strings_split(pool, process.output, " \n");

	EACH(word, words)
		if (words_start_with(*word, prefix))
			return *word + strlen(prefix);
	return NULL;
}

void collect_host(struct collection *c)
{
	struct machine *machine = c->machine;

	machine->cpu = (struct cpu_info){
		.governor = sysroot_text(c->pool, c->root,
					 "/sys/devices/system/cpu/cpu0/cpufreq/scaling_governor"),
		.smt = sysroot_text(c->pool, c->root, "/sys/devices/system/cpu/smt/control"),
		.sockets = NAN,
		.cores = NAN,
		.threads = NAN,
		.numa_nodes = NAN,
	};
	machine->kernel = sysroot_text(c->pool, c->root, "/proc/sys/kernel/osrelease");
	machine->is_virtual =
		words_equal(sysroot_text(c->pool, c->root, "/sys/class/dmi/id/sys_vendor"),
			    "QEMU") ||
		sysroot_text(c->pool, c->root, "/sys/hypervisor/type");
	read_cpuinfo(c);
	if (sysroot_is_live(c->root)) {
		ask_cpuid(c);
		machine->fio = c->options.fio_version ? c->options.fio_version
						      : version_of(c->pool, "fio", "fio-");
		machine->mdadm = version_of(c->pool, "mdadm", "v");
	}
}

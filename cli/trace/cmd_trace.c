/* rigfit trace */
#include "base/os/file.h"
#include "base/os/interrupt.h"
#include "cli/output.h"
#include "cli/trace/trace_input.h"
#include "cli/trace/trace_output.h"
#include "formats/trace/iolog.h"
#include "formats/trace/workload.h"

/* A table of 4M slots, three quarters full. */
#define MOST_BLOCKS ((size_t)3 << 20)

static bool describe_trace(struct call *call, struct error *err)
{
	static const char *const outputs[] = { "recipe", "iolog", NULL };
	const char *recipe = call_flag(call, "recipe");
	const char *iolog = call_flag(call, "iolog");
	struct pool *pool = call->pool;
	struct sitting *sitting = portrait_start(pool, MOST_BLOCKS);
	struct iolog_writer *writer = NULL;
	struct trace *trace;

	if (!trace_input_check_outputs(call, outputs, err))
		return false;
	if (recipe && file_exists(recipe))
		return FAIL_INPUT(err, "%s exists already; choose another name, or remove it",
				  recipe);
	if (!trace_input_open(call, 0, &trace, err))
		return false;

	const struct trace_facts *facts = trace_facts(trace);

	if (iolog) {
		interrupt_catch();
		if (!iolog_start(pool, iolog, facts->timed, &writer, err))
			return false;
	}

	const struct relay_sink sinks[] = { { portrait_take, sitting }, { iolog_take, writer } };

	if (!trace_feed(trace, sinks, iolog ? 2 : 1, err) ||
	    !trace_input_check_requests(facts, err))
		return false;

	const struct portrait portrait = portrait_finish(pool, sitting, facts);

	if ((iolog && !iolog_finish(pool, writer, err)) ||
	    (recipe && !file_write(recipe, workload_from_portrait(pool, &portrait), err)))
		return false;
	output_warnings(&facts->caveats);
	if (call->json)
		portrait_print_json(pool, &portrait);
	else
		portrait_print_text(pool, &portrait);
	return true;
}

static const struct flag flags[] = {
	{ "recipe", 0, "FILE",
	  .help = "write a [workload] like it to this new file, for a recipe" },
	{ "iolog", 0, "FILE", .help = "write its requests as a fio iolog" },
	{ 0 },
};

const struct command command_trace = {
	.name = "trace",
	.summary = "describe the workload in a block trace, or turn it into one for fio",
	.usage = "TRACE [--recipe FILE] [--iolog FILE]",
	.about = "Gives the mix, sizes, sequentiality, working set and skew. TRACE may be packed\n"
		 "with gzip or zstd, or be - for stdin.",
	.example = "rigfit trace example --recipe workload.ini",
	.flags = { flags, trace_flags },
	.operand = "TRACE",
	.least_operands = 1,
	.most_operands = 1,
	.run = describe_trace,
};

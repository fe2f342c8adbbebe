/* rigfit clean */
#include <stdio.h>

#include "base/os/interrupt.h"
#include "cli/command.h"
#include "cli/measure/screen.h"
#include "cli/output.h"
#include "harness/sweep.h"

static bool clean_folder(struct call *call, struct error *err)
{
	const char *directory = call->operands.items[0];

	interrupt_catch();
	if (!sweep_clean(call->pool, directory, screen_start(call->pool), err))
		return false;
	if (call->json)
		output_json(call->pool, json_owned(call->pool, json_pack("{s:b}", "clean", true)));
	else
		printf("None of the arrays or scratch files of %s is left on this machine. Its "
		       "results stay.\n",
		       directory);
	return true;
}

const struct command command_clean = {
	.name = "clean",
	.summary = "take down what a dead run left",
	.usage = "DIR",
	.about = "Stops the md arrays that the run made and wipes their superblocks, and removes\n"
		 "its scratch files. It touches no other array, and none that has been put to use.",
	.example = "rigfit clean out",
	.operand = "DIR",
	.least_operands = 1,
	.most_operands = 1,
	.run = clean_folder,
};

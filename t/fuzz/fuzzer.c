/* libFuzzer's entry. FUZZ_TARGET names the parser, and FUZZ_FOLDER is a scratch folder. */
#include <gsl/gsl_errno.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/words.h"
#include "t/fuzz/targets.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	const struct fuzz_target *target = fuzz_targets;
	const char *folder = getenv("FUZZ_FOLDER");

	while (target->name && !words_equal(target->name, getenv("FUZZ_TARGET")))
		target++;
	if (!target->name || !folder)
		abort();
	gsl_set_error_handler_off();
	fuzz_one(target, folder, bytes, length);
	return 0;
}

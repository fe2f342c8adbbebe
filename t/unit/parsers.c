/* Each parser takes its sound samples, and survives those named "found-*", which once broke it. */
#include <gsl/gsl_errno.h>
#include <stdlib.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/units.h"
#include "base/words.h"
#include "t/fuzz/targets.h"
#include "t/unit/unit.h"

static void every_sample_is_taken_or_cleanly_refused(void **state)
{
	char scratch[] = "/var/tmp/rigfit-test.XXXXXX";
	struct pool *pool = *state;
	struct error err;

	gsl_set_error_handler_off();
	assert_non_null(mkdtemp(scratch));
	for (const struct fuzz_target *target = fuzz_targets; target->name; target++) {
		const char *folder = path_join(pool, "t/fuzz/samples", target->name);
		const struct strings names = file_list(pool, folder);

		assert_true(names.count);
		EACH(name, names) {
			struct buffer bytes;

			assert_true(
				file_read(pool, path_join(pool, folder, *name), MIB, &bytes, &err));
			if (!fuzz_one(target, scratch, buffer_text(&bytes), bytes.length) &&
			    !words_start_with(*name, "found-"))
				fail_msg("%s/%s is refused", folder, *name);
			for (size_t length = 0; length < bytes.length;
			     length += 1 + bytes.length / 40)
				fuzz_one(target, scratch, bytes.data, length);
		}
	}
	assert_true(file_remove_directory(scratch, &err));
}

RUN_TESTS(TEST(every_sample_is_taken_or_cleanly_refused))

/* What every unit test file shares. Each test gets a fresh pool as its state. */
#ifndef RIGFIT_T_UNIT_UNIT_H
#define RIGFIT_T_UNIT_UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "base/pool.h"

static inline int unit_setup(void **state)
{
	static struct pool pool;

	*state = &pool;
	return 0;
}

static inline int unit_teardown(void **state)
{
	pool_free(*state);
	return 0;
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, unit_setup, unit_teardown)

#define RUN_TESTS(...)                                             \
	int main(void)                                             \
	{                                                          \
		const struct CMUnitTest tests[] = { __VA_ARGS__ }; \
		cmocka_set_message_output(CM_OUTPUT_TAP);          \
		return cmocka_run_group_tests(tests, NULL, NULL);  \
	}

#define assert_near(value, truth, tolerance)                                        \
	do {                                                                        \
		if (!(fabs((value) - (truth)) <= (tolerance)))                      \
			fail_msg("%s is %.10g, not %.10g", #value, (double)(value), \
				 (double)(truth));                                  \
	} while (0)

#endif

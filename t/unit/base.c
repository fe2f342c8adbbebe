/* Units, words and text. */
#include "base/text.h"
#include "base/units.h"
#include "base/words.h"
#include "t/unit/unit.h"

static void sizes_are_powers_of_1024(void **state)
{
	static const char *const bad[] = { "",	   "k",		"-1k",	    "0x10", "1e3",
					   "1,5G", "5 parsecs", "9999999P", "." };
	struct error err;
	uint64_t bytes;

	(void)state;
	assert_true(units_parse_bytes("64k", &bytes, &err) && bytes == 65536);
	assert_true(units_parse_bytes("1.5 GiB", &bytes, &err) && bytes == 1610612736);
	for (size_t i = 0; i < COUNT_OF(bad); i++)
		assert_false(units_parse_bytes(bad[i], &bytes, &err));
}

static void ranges_come_sorted_and_once(void **state)
{
	static const unsigned truth[] = { 1, 2, 3, 8, 12, 16 };
	struct counts counts;
	struct error err;

	assert_true(units_parse_ranges(*state, "8-17/4, 2, 1 – 3", 100, &counts, &err));
	assert_int_equal(counts.count, COUNT_OF(truth));
	assert_memory_equal(counts.items, truth, sizeof(truth));
}

static void figures_round_across_their_units(void **state)
{
	assert_string_equal(units_iops(*state, 2 / 100.0), "0.02");
	assert_string_equal(units_iops(*state, 9999.4), "9,999");
	assert_string_equal(units_iops(*state, 193000), "193K");
	assert_string_equal(units_iops(*state, 999700), "1.00M");
	assert_string_equal(units_whole(*state, -1350784.4), "-1,350,784");
	assert_string_equal(units_duration(*state, 119.7), "2 min 00 s");
	assert_string_equal(units_latency(*state, NAN), "unknown");
}

static void slugs_are_safe_and_distinct(void **state)
{
	assert_string_equal(words_slug(*state, "rand-8k"), "rand-8k");
	assert_null(strpbrk(words_slug(*state, "../a b"), "./ "));
	assert_true(words_slug(*state, "-e")[0] != '-');
	assert_string_not_equal(words_slug(*state, "a/b"), words_slug(*state, "a b"));
}

static void broken_utf8_is_never_passed_on(void **state)
{
	/* An overlong slash, a surrogate, an escape and a cut character. */
	assert_string_equal(text_printable(*state, "é\xc0\xaf \xed\xa0\x80 \033 \xe2\x82"),
			    "é?? ??? ? ??");
}

RUN_TESTS(TEST(sizes_are_powers_of_1024), TEST(ranges_come_sorted_and_once),
	  TEST(figures_round_across_their_units), TEST(slugs_are_safe_and_distinct),
	  TEST(broken_utf8_is_never_passed_on))

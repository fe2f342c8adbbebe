/*
 * Prints a seeded trace whose popularity follows Zipf's law with an exponent of 0.8.
 * Usage: make_trace csv|oracle REQUESTS PLACES REQUEST_BYTES WRITE_PERCENT
 * "oracle" is libCacheSim's binary format, which is its fastest.
 */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

#define SCATTER 2654435761U /* a prime */

int main(int argc, char **argv)
{
	if (argc != 6)
		return 2;

	const uint64_t requests = strtoull(argv[2], NULL, 10);
	const uint64_t places = strtoull(argv[3], NULL, 10);
	const uint64_t bytes = strtoull(argv[4], NULL, 10);
	const uint64_t writes = strtoull(argv[5], NULL, 10);
	const int as_text = !strcmp(argv[1], "csv");
	struct random random = { 1 };

	if (as_text)
		puts("time_us,op,offset,size");
	for (uint64_t i = 0; i < requests; i++) {
		const uint64_t rank = (uint64_t)(pow(random_share(&random), 5) * (double)places);
		const uint64_t place = rank * SCATTER % places;
		const char op = random_below(&random, 100) < writes ? 'W' : 'R';
		const struct __attribute__((packed)) {
			uint32_t time;
			uint64_t id;
			uint32_t size;
			int64_t next;
		} record = { (uint32_t)(i / 10000), place + 1, 1, -1 };

		if (as_text)
			printf("%" PRIu64 ",%c,%" PRIu64 ",%" PRIu64 "\n", 100 * i, op,
			       place * bytes, bytes);
		else
			fwrite(&record, sizeof(record), 1, stdout);
	}
	return ferror(stdout);
}

/* Reading and writing numbers with units. Nothing here depends on the locale. */
#ifndef RIGFIT_BASE_UNITS_H
#define RIGFIT_BASE_UNITS_H

#include <stdint.h>

#include "base/error.h"
#include "base/lists.h"

#define KIB UINT64_C(1024)
#define MIB (1024 * KIB)
#define GIB (1024 * MIB)
/* Any whole number of so many digits fits in 64 bits. */
#define UNITS_MOST_DIGITS 19

/* The parsers' errors quote the value; the caller adds where it stood. */
bool units_parse_count(const char *text, unsigned least, unsigned most, unsigned *count,
		       struct error *err);

/* "1-4,6,8-24/4": sorted, each once, from 1 to `most`. */
bool units_parse_ranges(struct pool *pool, const char *text, unsigned most, struct counts *counts,
			struct error *err);

/* "64k", "64 MiB", "1.5G": powers of 1024, as in fio and mdadm. */
bool units_parse_bytes(const char *text, uint64_t *bytes, struct error *err);

/* As a data sheet has it: "7.68TB" is decimal, and "7TiB" and "7T" are binary. */
bool units_parse_capacity(const char *text, uint64_t *bytes, struct error *err);

/* As a data sheet has it: "9.6GB/s" is decimal, "9GiB/s" and "9G" are binary, and "12Gb/s" is bits.
 */
bool units_parse_bandwidth(const char *text, double *bytes_per_s, struct error *err);

/* "500ms", "60", "60s", "5m", "2h", "1d"; at most 30 days. */
bool units_parse_seconds(const char *text, double *seconds, struct error *err);

/* "5" or "5%", from 0 to 100. */
bool units_parse_percent(const char *text, double *percent, struct error *err);
bool units_parse_bool(const char *text, bool *value, struct error *err);

/*
 * The first `length` bytes of a string as a whole number with thousands marks: "1,048,576",
 * "1 048 576", "10,48,576". Returns how many marks it has, or 0 if it is no such number.
 */
unsigned units_read_grouped(const char *text, size_t length, uint64_t *number);

/* Each writes NaN as "unknown". */
const char *units_iops(struct pool *pool, double iops);		 /* 193K */
const char *units_whole(struct pool *pool, double value);	 /* 350,784 */
const char *units_decimal(struct pool *pool, double value);	 /* 0.25, 12.3, 480 */
const char *units_percent(struct pool *pool, double percent);	 /* 12.5% */
const char *units_chance(struct pool *pool, double chance);	 /* 0.41, 2.3e-13 */
const char *units_bytes(struct pool *pool, double bytes);	 /* 64 MiB */
const char *units_capacity(struct pool *pool, double bytes);	 /* 7.68 TB */
const char *units_rate(struct pool *pool, double bytes_per_s);	 /* 64 MiB/s */
const char *units_duration(struct pool *pool, double seconds);	 /* 2 min 30 s */
const char *units_latency(struct pool *pool, double latency_us); /* 1.25 ms */

/* "55", "300K", "1.2M": powers of 1000. */
bool units_parse_amount(const char *text, double *amount, struct error *err);

/* A count that may be too large to be exact: 14, or "about 3.1e+17". */
const char *units_count(struct pool *pool, double count);

#endif

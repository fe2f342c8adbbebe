/* How full each resource of a build is, which is its bottleneck, and what is least known. */
#ifndef RIGFIT_MODEL_PREDICT_USAGE_H
#define RIGFIT_MODEL_PREDICT_USAGE_H

#include "model/predict/offer.h"

/* One chain of a build, with the profile of its card. */
struct part {
	const struct workload_model *model;
	struct chain chain;
	double iops; /* once it is predicted */
};

struct parts {
	struct part *items;
	size_t count;
};

/* All of one kind together. A ceiling is the whole build's IOPS at which they are full. */
struct usage {
	enum resource_kind kind;
	enum proof proof;
	double ceiling_iops; /* NaN if only a lower bound is known */
	double utilization;  /* likewise */
	double least_iops;   /* the low end of the ceiling's range, or that bound */
	enum basis basis;
};

struct usages {
	struct usage *items; /* the fullest first */
	size_t count;
	enum resource_kind bottleneck;
};

struct usages usages_of(struct pool *pool, const struct parts *parts);

/* The rate of a mix whose reads and writes alone have these. */
double usage_blend_iops(double reads, double writes, double read_share);

/* Sets each one's load for so many IOPS, and puts the fullest first. */
void usages_set_load(struct usages *usages, double iops);

/* Of a mix of two workloads that gives so many IOPS. */
struct usages usages_blend(struct pool *pool, const struct usages *reads,
			   const struct usages *writes, double read_share, double iops);

/* NULL when absent. */
const struct usage *usages_find(const struct usages *usages, enum resource_kind kind);

/* The one measurement or figure that would narrow the range most; NULL if none would by much. */
const char *usages_advice(struct pool *pool, const struct usages *usages,
			  const struct parts *parts);

#endif

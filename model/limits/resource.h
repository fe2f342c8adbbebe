/* A resource that requests pass through, and what is known of its ceiling. */
#ifndef RIGFIT_MODEL_LIMITS_RESOURCE_H
#define RIGFIT_MODEL_LIMITS_RESOURCE_H

#include "base/lists.h"
#include "model/basis.h"

enum resource_kind {
	RESOURCE_UNKNOWN, /* something bends the measured curve */
	RESOURCE_PACE,
	RESOURCE_DEPTH,
	RESOURCE_DRIVES,
	RESOURCE_MD,
	RESOURCE_CARD,
	RESOURCE_LINK,
	RESOURCE_PCIE,
	RESOURCE_HOST,
	RESOURCE_KINDS,
};

enum sharing {
	SHARED_BY_ARRAY,
	SHARED_BY_CHAIN,
	SHARED_BY_ALL,
};

/* From the best to the weakest. */
enum proof {
	PROOF_REACHED,
	PROOF_PROBED,
	PROOF_PROJECTED,
	PROOF_STATED,
	PROOF_NOMINAL,
	PROOF_AT_LEAST,
};

/* Indexed by their enums; each ends with NULL. */
extern const char *const resource_names[];
extern const char *const sharing_names[];
extern const char *const proof_names[];

/* The low end of a 90% range, the estimate, and the high end. */
enum end {
	END_LOW,
	END_LIKELY,
	END_HIGH,
	ENDS,
};

struct resource {
	enum resource_kind kind;
	enum sharing sharing;
	enum proof proof;
	double iops; /* the workload's, through one of its kind; for a card, from the chassis */
	double doubt_below; /* standard deviations of its logarithm */
	double doubt_above;
	unsigned position; /* of a link: the first enclosure behind it */
	bool counts_bytes; /* or else requests */
	bool is_asked;	   /* a what-if, which overrules what was measured; not stored */
};

struct resources {
	struct resource *items;
	size_t count;
};

/* Its IOPS at that end. A lower bound is no ceiling, and counts at the low end alone. */
double resource_iops(const struct resource *resource, enum end end, double more_doubt);

/* The one that stands for the same part as `like`; NULL if there is none. */
struct resource *resources_find(const struct resources *resources, const struct resource *like);

/* Adds it, unless there is better evidence for that part. Returns the one that stays. */
struct resource *resources_offer(struct pool *pool, struct resources *resources,
				 struct resource resource);

/* "the card", "the queue depth" */
const char *resource_describe(enum resource_kind kind);

enum basis proof_basis(enum proof proof);

#endif

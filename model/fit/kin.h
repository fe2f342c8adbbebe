/* A profile's workloads as families: who is akin to whom, and what each member takes from the
 * others. */
#ifndef RIGFIT_MODEL_FIT_KIN_H
#define RIGFIT_MODEL_FIT_KIN_H

#include "model/fit/workload_model.h"

struct kin {
	const struct workload_model **items;
	size_t count;
};

/* Sets each model's `place` and `kin`. */
void kin_note(struct workload_models *models);

/* Those that are akin to this one, itself included. */
struct kin kin_of(struct pool *pool, const struct workload_models *models,
		  const struct workload_model *model);

/* Whether they differ at most in how many requests are in flight. */
bool kin_ask_alike(const struct workload_model *a, const struct workload_model *b);

/* The member with the most loads, or of those the deepest. */
const struct workload_model *kin_lead(const struct workload_models *models,
				      const struct workload_model *model);

/* Whether it is a member of a recipe's family that another leads. */
bool kin_is_led(const struct workload_models *models, const struct workload_model *model);

/* Of those that ask alike, the one that speaks for random arrivals. */
const struct workload_model *kin_for_arrivals(const struct workload_models *models,
					      const struct workload_model *model);

/* The workload that differs from these reads only in that it writes; NULL if there is none. */
const struct workload_model *kin_writes_of(const struct workload_models *models,
					   const struct workload_model *reads);

/* What a first fit can take from the results alone. */
struct loan kin_first_loan(struct pool *pool, const struct results *results,
			   const struct workload *workload);

/* Fits the members that `vary` measured on fewer loads again, with what the others show. */
void kin_refit(struct pool *pool, const struct results *results, enum model_family family,
	       struct workload_models *models);

/* Gives a latency model to each workload with latency probes, and to the deepest of any that ask
 * alike. */
void kin_fit_latency(struct pool *pool, const struct probes *latency_probes,
		     struct workload_models *models);

#endif

/* Prints an exploration. */
#include "cli/predict/explore_output.h"

#include <math.h>
#include <stdio.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/predict/usage_output.h"
#include "formats/fields.h"
#include "plots/explore_page.h"

#define OWNER struct outcome
static const struct field outcome_fields[] = {
	{ FIELD("iops", REAL, iops) },
	{ FIELD("iops_low", REAL, iops_low) },
	{ FIELD("iops_high", REAL, iops_high) },
	{ FIELD("bytes_per_s", REAL, bytes_per_s) },
	{ FIELD("cpu_cores", REAL, cpu_cores) },
	{ FIELD("cpu_cores_low", REAL, cpu_cores_low) },
	{ FIELD("cpu_cores_high", REAL, cpu_cores_high) },
	{ FIELD("bottleneck", ENUM, resources.bottleneck), .names = resource_names },
	{ FIELD("resources", LIST, resources), FIELD_ITEMS(usage_resource_fields, struct usage) },
	{ FIELD("worst_array_iops", REAL, worst_array_iops) },
	{ FIELD("basis", ENUM, basis), .names = basis_names },
	{ 0 },
};
#undef OWNER

#define OWNER struct protection
static const struct field protection_fields[] = {
	{ FIELD("yearly_loss", REAL, yearly_loss) },
	{ FIELD("share_behind_a_card", REAL, share_behind_a_card) },
	{ FIELD("lifetime_years", REAL, lifetime_years) },
	{ 0 },
};
#undef OWNER

static json_t *build_json(const struct exploration *e, const struct build *build)
{
	json_t *chains = json_array();

	EACH(link, build->layout)
		json_array_append_new(chains, json_integer(link->length));

	json_t *object = json_pack(
		"{s:o, s:o, s:b, s:o, s:o}", "chains", chains, "cards",
		json_from_strings(&build->cards), "feasible", !build->violates.count, "violates",
		json_from_strings(&build->violates), "cost", json_from_real(build->cost));

	if (e->has_protection)
		json_object_set_new(
			object, "protection",
			fields_write(json_object(), protection_fields, &build->protection));
	/* Each figure is an object by workload. */
	for (size_t w = 0; w < e->workloads.count; w++) {
		json_t *figures = fields_write(json_object(), outcome_fields, &build->outcomes[w]);
		const char *key;
		json_t *figure;

		json_object_foreach(figures, key, figure) {
			if (!w)
				json_object_set_new(object, key, json_object());
			json_object_set(json_object_get(object, key), e->workloads.items[w],
					figure);
		}
		json_decref(figures);
	}
	return object;
}

static json_t *builds_json(const struct exploration *e, const struct builds *builds)
{
	json_t *list = json_array();

	EACH(build, *builds)
		json_array_append_new(list, build_json(e, build));
	return list;
}

void explore_print_json(struct pool *pool, const struct question *question,
			const struct exploration *e, const struct strings *caveats)
{
	json_t *document = json_owned(
		pool,
		json_pack("{s:o, s:b, s:s, s:s, s:i, s:i, s:i, s:o, s:o, s:o, s:o, s:o, "
			  "s:b, s:o, s:o, s:o}",
			  "count",
			  e->count < 0x1p53 ? json_integer((json_int_t)e->count)
					    : json_from_real(e->count),
			  "exhaustive", e->exhaustive, "qos", qos_names[question->qos], "workload",
			  e->workloads.items[0], "ssds", e->ssds, "arrays", e->arrays, "enclosures",
			  e->enclosures, "usable_bytes", json_from_real(e->usable_bytes),
			  "baseline", build_json(e, &e->baseline), "best",
			  e->best ? build_json(e, e->best) : json_null(), "architectures",
			  builds_json(e, &e->builds), "pareto", builds_json(e, &e->pareto),
			  "pareto_is_whole", e->pareto_is_whole, "relax",
			  json_from_strings(&e->relax), "assumptions",
			  json_from_strings(&e->assumptions), "caveats",
			  json_from_strings(caveats)));

	output_json(pool, e->best ? fields_write(document, usage_fields, &e->answer) : document);
}

void explore_print_table(struct pool *pool, const struct question *question,
			 const struct exploration *e)
{
	const struct sheet ranked = explore_sheet(pool, question, &e->builds);
	const struct sheet protection = explore_protection_sheet(pool, question, e);
	struct strings front = { 0 };

	printf("%s in %s on up to %s: %s architectures. Usable capacity: %s (derived).\nFrom "
	       "\"%s\": %s. Ranked by %s QoS under %s.\n\n",
	       words_count(pool, e->ssds, "SSD"), words_count(pool, e->enclosures, "enclosure"),
	       words_count(pool, question->slots, "card"), units_count(pool, e->count),
	       units_bytes(pool, e->usable_bytes), question->cards.items[0].name,
	       rig_describe(pool, &question->cards.items[0].profile->rig), qos_names[question->qos],
	       e->workloads.items[0]);
	output_sheet(pool, &ranked);
	if (e->has_protection)
		putchar('\n');
	output_sheet(pool, &protection);
	EACH(build, e->pareto)
		strings_add(pool, &front, explore_build_name(pool, question, build));
	if (front.count && front.count <= question->top && question->cards.count == 1)
		printf("\nPareto front%s: %s\n", e->pareto_is_whole ? "" : ", of those looked at",
		       strings_join(pool, &front, "; "));
	printf("\nThe daisy chain gives %s IOPS (%s).\n%s%s.\n",
	       units_whole(pool, e->baseline.outcomes[0].iops),
	       basis_names[e->baseline.outcomes[0].basis], e->best ? "Best: " : "",
	       explore_finding(pool, question, e));
	if (e->best)
		usage_output_print(pool, &e->answer);
	output_assumptions(&e->assumptions);
}

/* Prints an exploration. */
#include "cli/predict/explore_output.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "base/words.h"
#include "cli/output.h"
#include "cli/predict/usage_output.h"
#include "formats/fields.h"
#include "plots/decision.h"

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
	{ FIELD("held_iops", REAL, held_iops) },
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

#define OWNER struct build
static const struct field build_fields[] = {
	{ FIELD("lost_because", TEXT, lost_because) },
	{ FIELD("latency_p99_us", REAL, p99_us.value) },
	{ FIELD("latency_p99_us_low", REAL, p99_us.low) },
	{ FIELD("latency_p99_us_high", REAL, p99_us.high) },
	{ FIELD("latency_basis", ENUM, p99_basis), .names = basis_names },
	{ 0 },
};
#undef OWNER

static void add_stock(json_t *object, const struct stock *stock)
{
	const struct design *design = &stock->candidate->design;
	json_t *keys = json_pack(
		"{s:o, s:o, s:i, s:i, s:i, s:i, s:o}", "level",
		json_from_text(design->is_known ? level_choice_names[design->level] : NULL),
		"design", json_from_text(stock->candidate->name), "disks_per_array",
		design->array.disks, "ssds", stock_ssds(stock), "arrays", stock->arrays,
		"enclosures", stock->enclosures, "usable_bytes",
		json_from_real(stock_usable_bytes(stock)));

	json_object_update(object, keys);
	json_decref(keys);
}

static json_t *build_json(const struct exploration *e, const struct build *build)
{
	json_t *chains = json_array();

	EACH(link, build->pick.layout)
		json_array_append_new(chains, json_integer(link->length));

	json_t *object = json_pack(
		"{s:o, s:o, s:b, s:o, s:o}", "chains", chains, "cards",
		json_from_strings(&build->cards), "feasible", !build->violates.count, "violates",
		json_from_strings(&build->violates), "cost", json_from_real(build->pick.cost));

	add_stock(object, &build->pick.stock);
	json_object_set_new(object, "level_basis",
			    json_string(basis_names[decision_level_basis(build)]));
	fields_write(object, build_fields, build);

	if (e->has_protection)
		json_object_set_new(
			object, "protection",
			fields_write(json_object(), protection_fields, &build->protection));
	/* Each figure is an object by workload. */
	for (size_t w = 0; w < e->duties.count; w++) {
		json_t *figures = fields_write(json_object(), outcome_fields, &build->outcomes[w]);
		const char *key;
		json_t *figure;

		json_object_foreach(figures, key, figure) {
			if (!w)
				json_object_set_new(object, key, json_object());
			json_object_set(json_object_get(object, key), e->duties.items[w].name,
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

static json_t *parts_json(struct pool *pool, const struct exploration *e)
{
	const struct purchases purchases =
		e->best ? decision_purchases(pool, e->best) : (struct purchases){ 0 };
	json_t *list = json_array();

	EACH(part, purchases)
		json_array_append_new(list, json_pack("{s:o, s:i, s:o, s:o}", "name",
						      json_from_text(part->name), "count",
						      (int)part->count, "price",
						      json_from_real(part->price), "cost",
						      json_from_real(part->count * part->price)));
	return list;
}

static json_t *bays_json(const struct exploration *e)
{
	json_t *list = json_array();

	EACH(shelf, e->shelves) {
		json_t *arrays = json_array();
		json_t *groups = json_array();

		EACH(group, shelf->groups) {
			json_array_append_new(
				arrays,
				json_integer(*group / e->stock.candidate->design.groups + 1));
			json_array_append_new(groups, json_integer(*group + 1));
		}
		json_array_append_new(list, json_pack("{s:i, s:i, s:o, s:o}", "card",
						      shelf->chain + 1, "position", shelf->position,
						      "arrays", arrays, "groups", groups));
	}
	return list;
}

void explore_print_json(struct pool *pool, const struct exploration *e,
			const struct strings *caveats)
{
	const double load_iops = question_load_iops(&e->question);
	const struct {
		const char *key;
		json_t *value;
	} rows[] = {
		{ "decision", json_from_text(decision_sentence(pool, e)) },
		{ "count", e->count < 0x1p53 ? json_integer((json_int_t)e->count)
					     : json_from_real(e->count) },
		{ "exhaustive", json_boolean(e->exhaustive) },
		{ "qos", json_string(qos_names[e->question.qos]) },
		{ "workload", json_from_text(e->duties.items[0].name) },
		{ "target_iops", json_from_real(load_iops > 0 ? load_iops : NAN) },
		{ "ssd_bytes", json_from_real(e->question.ssd_bytes) },
		{ "baseline", build_json(e, &e->baseline) },
		{ "best", e->best ? build_json(e, e->best) : json_null() },
		{ "parts", parts_json(pool, e) },
		{ "bays", bays_json(e) },
		{ "runners_up", builds_json(e, &e->rivals) },
		{ "without_surviving", e->exposed ? build_json(e, e->exposed) : json_null() },
		{ "architectures", builds_json(e, &e->builds) },
		{ "pareto", builds_json(e, &e->pareto) },
		{ "pareto_is_whole", json_boolean(e->pareto_is_whole) },
		{ "relax", json_from_strings(&e->remedies.texts) },
		{ "smallest_change", json_from_text(e->remedies.smallest) },
		{ "assumptions", json_from_strings(&e->assumptions) },
		{ "caveats", json_from_strings(caveats) },
	};
	json_t *document = json_owned(pool, json_object());

	add_stock(document, &e->stock);
	for (size_t i = 0; i < COUNT_OF(rows); i++)
		json_object_set_new(document, rows[i].key, rows[i].value);
	output_json(pool, e->best ? fields_write(document, usage_fields, &e->answer) : document);
}

static void print_sheet(struct pool *pool, const char *title, struct sheet sheet)
{
	if (sheet.cells.count > strlen(sheet.columns))
		printf("\n%s%s", title, *title ? "\n" : "");
	output_sheet(pool, &sheet);
}

void explore_print_text(struct pool *pool, const struct exploration *e)
{
	const struct question *q = &e->question;
	const struct strings remarks = decision_remarks(pool, e);

	puts(decision_sentence(pool, e));
	EACH(remark, remarks)
		puts(*remark);
	print_sheet(pool, "", decision_limits(pool, e));
	print_sheet(pool, "", decision_parts(pool, e));
	print_sheet(pool, "", decision_bays(pool, e));
	if (e->best)
		usage_output_print(pool, &e->answer);
	print_sheet(pool, "Each other level at its best:", decision_builds(pool, &e->rivals, true));
	print_sheet(
		pool,
		pool_printf(pool,
			    "%s as %s on up to %s: %s architecture%s, ranked by %s QoS under %s.",
			    words_count(pool, stock_ssds(&e->stock), "SSD"),
			    e->stock.candidate->name, words_count(pool, q->slots, "card"),
			    units_count(pool, fmax(e->count, (double)e->builds.count)),
			    e->builds.count == 1 && e->count == 1 ? "" : "s", qos_names[q->qos],
			    e->duties.items[0].name),
		decision_builds(pool, &e->builds, false));
	print_sheet(pool, "", decision_protection(pool, e));

	struct strings front = { 0 };

	EACH(build, e->pareto)
		strings_add(pool, &front, build->name);
	if (front.count > 1 && front.count <= q->top && q->cards.count == 1)
		printf("\nPareto front%s: %s\n", e->pareto_is_whole ? "" : ", of those looked at",
		       strings_join(pool, &front, "; "));
	printf("\nFrom \"%s\": %s.\n", q->cards.items[0].name,
	       rig_describe(pool, &q->cards.items[0].profile->rig));
	output_assumptions(&e->assumptions);
}

/* rigfit diff */
#include <stdio.h>

#include "base/units.h"
#include "cli/command.h"
#include "cli/output.h"
#include "cli/shipped.h"
#include "formats/profile_file.h"
#include "plots/diff_page.h"
#include "plots/finding.h"

#define OWNER struct load_difference
static const struct field load_fields[] = {
	{ FIELD("arrays", COUNT, load.arrays) },
	{ FIELD("enclosures", COUNT, load.enclosures) },
	{ FIELD("position", COUNT, load.position) },
	{ FIELD("a_iops", AMOUNT, a_iops) },
	{ FIELD("b_iops", AMOUNT, b_iops) },
	{ FIELD("percent", REAL, percent) },
	{ FIELD("noise_percent", AMOUNT, noise_percent) },
	{ FIELD("verdict", ENUM, verdict), .names = verdict_names },
	{ 0 },
};
#undef OWNER

#define OWNER struct workload_difference
static const struct field workload_fields[] = {
	{ FIELD("percent", REAL, percent) },
	{ FIELD("verdict", ENUM, verdict), .names = verdict_names },
	{ FIELD("same_options", BOOL, same_options) },
	{ FIELD("loads", LIST, loads), FIELD_ITEMS(load_fields, struct load_difference) },
	{ 0 },
};
#undef OWNER

static const struct field differences_fields[] = {
	{ .key = "workloads",
	  .type = FIELD_MAP,
	  FIELD_ITEMS(workload_fields, struct workload_difference) },
	{ 0 },
};

static void print_workload(struct pool *pool, const char *letter,
			   const struct workload_difference *difference)
{
	const struct workload_model *a = difference->a;
	const struct workload_model *b = difference->b;
	struct table *table = table_start(pool, "lrrrrl", "", "A", letter, "CHANGE", "NOISE", "");

	printf("\n%s: %s.\n", difference->name, diff_finding(pool, letter, difference));
	EACH(load, difference->loads)
		table_row(table, load_describe(pool, &load->load), units_whole(pool, load->a_iops),
			  units_whole(pool, load->b_iops), units_percent(pool, load->percent),
			  units_percent(pool, load->noise_percent), verdict_names[load->verdict]);
	table_row(table, "chassis IOPS",
		  finding_with_basis(pool, units_whole(pool, a->chassis.iops), a->chassis.basis),
		  finding_with_basis(pool, units_whole(pool, b->chassis.iops), b->chassis.basis),
		  units_percent(pool, error_percent(a->chassis.iops, b->chassis.iops)), "", "");
	table_row(table, "DAE degradation",
		  finding_with_basis(pool, finding_dae_losses(pool, &a->dae), a->dae.basis),
		  finding_with_basis(pool, finding_dae_losses(pool, &b->dae), b->dae.basis), "", "",
		  "");
	table_row(table, "cores per IOPS",
		  finding_with_basis(pool, finding_cpu_factor(pool, &a->cpu), a->cpu.basis),
		  finding_with_basis(pool, finding_cpu_factor(pool, &b->cpu), b->cpu.basis), "", "",
		  "");
	table_print(table);
}

static bool read_contrasts(const struct call *call, struct contrasts *contrasts, struct error *err)
{
	struct pool *pool = call->pool;
	struct profile *first = pool_alloc(pool, call->operands.count, sizeof(*first));

	for (size_t i = 0; i < call->operands.count; i++) {
		const char *name = call->operands.items[i];

		if (!profile_load(pool, shipped_find(pool, SHIPPED_PROFILE, name), &first[i], err))
			return false;

		const char *label = pool_printf(pool, "%s, measured on %s", name,
						rig_describe(pool, &first[i].rig));

		if (!i) {
			contrasts->first_label = label;
			continue;
		}
		*APPEND(pool, *contrasts) =
			(struct contrast){ pool_printf(pool, "%c", 'A' + (int)i), label,
					   differences_between(pool, first, &first[i]),
					   changes_between(pool, &first->rig.machine,
							   &first[i].rig.machine) };
		if (!contrasts->items[i - 1].differences.count)
			return FAIL_INPUT(err, "%s and %s have no workload of the same name",
					  call->operands.items[0], name);
	}
	return true;
}

static void print_json(const struct call *call, const struct contrasts *contrasts, const char *path)
{
	json_t *document = json_owned(
		call->pool, json_pack("{s:o, s:[]}", "page", json_from_text(path), "comparisons"));

	EACH(contrast, *contrasts)
		json_array_append_new(
			json_object_get(document, "comparisons"),
			fields_write(json_pack("{s:o}", "profile",
					       json_from_text(
						       call->operands.items[contrast -
									    contrasts->items + 1])),
				     differences_fields, &contrast->differences));
	output_json(call->pool,
		    fields_write(document, differences_fields, &contrasts->items[0].differences));
}

static bool diff_profiles(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *path = settings_get(&call->flags, "output", "diff.html");
	struct contrasts contrasts = { 0 };

	if (!read_contrasts(call, &contrasts, err) || !contrasts.count ||
	    !diff_page_write(pool, &contrasts, path, err))
		return false;
	if (call->json) {
		print_json(call, &contrasts, path);
		return true;
	}
	printf("A: %s\n", contrasts.first_label);
	EACH(contrast, contrasts) {
		printf("%s%s: %s\n", contrast == contrasts.items ? "" : "\n", contrast->letter,
		       contrast->label);
		EACH(change, contrast->changes)
			printf("Changed: %s\n", change_describe(pool, change));
		EACH(difference, contrast->differences)
			print_workload(pool, contrast->letter, difference);
	}
	printf("\nPlots: %s\n", path);
	return true;
}

static const struct flag flags[] = {
	{ "output", 'o', "FILE", .help = "the page of plots (default: diff.html)" },
	{ 0 },
};

const struct command command_diff = {
	.name = "diff",
	.summary = "compare profiles",
	.usage = "A B [C...] [-o FILE]",
	.about = "Sets each profile beside the first, and says whether they differ by more than\n"
		 "the noise of their repeats.",
	.example = "rigfit diff example out",
	.flags = { flags },
	.operand = "a profile",
	.least_operands = 2,
	.most_operands = DIFF_MOST_PROFILES,
	.run = diff_profiles,
};

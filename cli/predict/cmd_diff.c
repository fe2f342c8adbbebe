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

static void print_workload(struct pool *pool, const struct workload_difference *difference)
{
	const struct workload_model *a = difference->a;
	const struct workload_model *b = difference->b;
	struct table *table = table_start(pool, "lrrrrl", "", "A", "B", "CHANGE", "NOISE", "");

	printf("\n%s: %s.\n", difference->name, diff_finding(pool, difference));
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

static bool diff_profiles(struct call *call, struct error *err)
{
	struct pool *pool = call->pool;
	const char *path = settings_get(&call->flags, "output", "diff.html");
	struct profile profiles[2];
	const char *labels[2];

	for (size_t i = 0; i < COUNT_OF(profiles); i++) {
		if (!profile_load(pool,
				  shipped_find(pool, SHIPPED_PROFILE, call->operands.items[i]),
				  &profiles[i], err))
			return false;
		labels[i] = pool_printf(pool, "%s, measured on %s", call->operands.items[i],
					rig_describe(pool, &profiles[i].rig));
	}

	const struct differences differences =
		differences_between(pool, &profiles[0], &profiles[1]);
	const struct changes changes =
		changes_between(pool, &profiles[0].rig.machine, &profiles[1].rig.machine);

	if (!differences.count)
		return FAIL_INPUT(err, "the two profiles have no workload of the same name");
	if (!diff_page_write(pool, labels, &differences, &changes, path, err))
		return false;
	if (call->json) {
		output_json(pool, fields_write(json_owned(pool, json_pack("{s:o}", "page",
									  json_from_text(path))),
					       differences_fields, &differences));
		return true;
	}
	printf("A: %s\nB: %s\n", labels[0], labels[1]);
	EACH(change, changes)
		printf("Changed: %s\n", change_describe(pool, change));
	EACH(difference, differences)
		print_workload(pool, difference);
	printf("\nPlots: %s\n", path);
	return true;
}

static const struct flag flags[] = {
	{ "output", 'o', "FILE", .help = "the page of plots (default: diff.html)" },
	{ 0 },
};

const struct command command_diff = {
	.name = "diff",
	.summary = "compare two profiles",
	.usage = "A B [-o FILE]",
	.about = "Shows two profiles side by side, and says whether they differ by more than "
		 "the\nnoise of their repeats.",
	.example = "rigfit diff before/profile.json after/profile.json",
	.flags = { flags },
	.operand = "a profile",
	.least_operands = 2,
	.most_operands = 2,
	.run = diff_profiles,
};

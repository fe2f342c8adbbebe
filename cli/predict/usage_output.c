/* The resources of a build, as JSON and as a table. */
#include "cli/predict/usage_output.h"

#include <stdio.h>

#include "cli/output.h"
#include "plots/usage_sheet.h"

#define OWNER struct usage
const struct field usage_resource_fields[] = {
	{ FIELD("name", ENUM, kind), .names = resource_names },
	{ FIELD("ceiling_iops", AMOUNT, ceiling_iops) },
	{ FIELD("utilization", AMOUNT, utilization) },
	{ FIELD("evidence", ENUM, proof), .names = proof_names },
	{ FIELD("least_iops", AMOUNT, least_iops) },
	{ FIELD("basis", ENUM, basis), .names = basis_names },
	{ 0 },
};
#undef OWNER

#define OWNER struct prediction
const struct field usage_fields[] = {
	{ FIELD("bottleneck", ENUM, resources.bottleneck), .names = resource_names },
	{ FIELD("resources", LIST, resources), FIELD_ITEMS(usage_resource_fields, struct usage) },
	{ FIELD("advice", TEXT, advice) },
	{ 0 },
};
#undef OWNER

void usage_output_print(struct pool *pool, const struct prediction *prediction)
{
	const struct sheet sheet = usage_sheet(pool, &prediction->resources);

	putchar('\n');
	output_sheet(pool, &sheet);
	if (prediction->advice)
		printf("\nTo narrow the range: %s.\n", prediction->advice);
}

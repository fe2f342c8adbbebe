/* A flash fabric's layout of addresses, and its bounds. */
#include "model/fabric/fabric.h"

#include <math.h>

void fabric_lay_out(struct fabric *fabric)
{
	const uint64_t module_pages = MAX_OF(fabric->module_bytes / fabric->page_bytes, 1);

	fabric->page_shift = (unsigned)__builtin_ctzll(fabric->page_bytes);
	fabric->stripe_pages = fabric->stripe_bytes ? fabric->stripe_bytes >> fabric->page_shift
						    : module_pages * fabric->modules;
	fabric->module_stripe_pages = MIN_OF(
		fabric->module_stripe_bytes ? fabric->module_stripe_bytes >> fabric->page_shift
					    : module_pages,
		fabric->stripe_pages);
	fabric->cluster_count = 0;
	for (unsigned i = 0; i < fabric->switch_count; i++) {
		fabric->switches[i].first = fabric->cluster_count;
		for (unsigned k = 0; k < fabric->switches[i].clusters; k++)
			fabric->switch_of[fabric->cluster_count++] = (uint8_t)i;
	}
	for (unsigned turn = 0, rank = 0; rank < fabric->cluster_count; turn++) {
		for (unsigned i = 0; i < fabric->switch_count; i++) {
			if (turn >= fabric->switches[i].clusters)
				continue;
			fabric->order[rank] = (uint16_t)(fabric->switches[i].first + turn);
			fabric->rank[fabric->order[rank]] = (uint16_t)rank;
			rank++;
		}
	}
}

uint64_t fabric_page_at(const struct fabric *fabric, struct place place, uint64_t nth)
{
	const uint64_t run = fabric->module_stripe_pages;
	const uint64_t parts = (fabric->stripe_pages - 1) / run + 1;
	const uint64_t part = nth / run * fabric->modules + place.module;
	const uint64_t stripe = part / parts * fabric->cluster_count + fabric->rank[place.cluster];

	return stripe * fabric->stripe_pages + part % parts * run + nth % run;
}

double fabric_ceiling(const struct fabric *fabric, double read_share)
{
	const double write_share = 1 - read_share;
	const double dies = (double)fabric->modules * fabric->dies;
	const double die_ns =
		read_share * fabric->flash_ns[OP_READ] +
		write_share * (fabric->flash_ns[OP_WRITE] + fabric->erase_ns / fabric->block_pages);
	/* Of M dies among which N requests fall at random, N / (N + M - 1) are busy. */
	const double busy_dies =
		dies * fabric->endpoint_queue / (fabric->endpoint_queue + dies - 1);
	double page_ns = fmax(die_ns / busy_dies, read_share * fabric->bus_ns[OP_READ] +
							  write_share * fabric->bus_ns[OP_WRITE]);

	for (unsigned i = 0; i < fabric->switch_count; i++) {
		const double up = read_share * fabric->switches[i].link_ns[OP_READ];
		const double down = write_share * fabric->switches[i].link_ns[OP_WRITE];

		page_ns = fmax(page_ns, fabric->switches[i].clusters *
						(fabric->shared_link ? up + down : fmax(up, down)));
	}
	return 1e9 * fabric->cluster_count / page_ns;
}

const char *fabric_shape(struct pool *pool, const struct fabric *fabric)
{
	struct strings lengths = { 0 };
	bool alike = true;

	for (unsigned i = 0; i < fabric->switch_count; i++) {
		strings_addf(pool, &lengths, "%u", fabric->switches[i].clusters);
		alike = alike && fabric->switches[i].clusters == fabric->switches[0].clusters;
	}
	return alike ? pool_printf(pool, "%ux%u", fabric->switch_count,
				   fabric->switches[0].clusters)
		     : strings_join(pool, &lengths, ",");
}

const char *fabric_cluster_name(struct pool *pool, const struct fabric *fabric, unsigned cluster)
{
	const unsigned owner = fabric->switch_of[cluster];

	return pool_printf(pool, "%u.%u", owner, cluster - fabric->switches[owner].first);
}

/* What changed between two states of a machine, and which models that outdates. */
#include "model/predict/changes.h"

#include <math.h>
#include <string.h>

#include "base/words.h"

struct comparer {
	struct pool *pool;
	const struct machine *before;
	const struct machine *after;
	struct changes changes;
	struct strings compared;      /* cards and enclosures, each once */
	const struct disk **partners; /* of each disk before */
};

static void note(struct comparer *c, struct change change)
{
	if (!change.before || !change.after || words_equal(change.before, change.after))
		return;
	c->changes.outdated |= change.outdates;
	EACH(other, c->changes) {
		if (words_equal(other->what, change.what) &&
		    words_equal(other->before, change.before) &&
		    words_equal(other->after, change.after)) {
			other->times++;
			return;
		}
	}
	change.times = 1;
	*APPEND(c->pool, c->changes) = change;
}

#define NOTE(part, what, before, after, outdates) \
	note(c, (struct change){ part, what, before, after, 0, outdates })

static const char *figure(const struct comparer *c, double value)
{
	return isnan(value) ? NULL : pool_printf(c->pool, "%g", value);
}

/* "6.1" of "6.1.0-18-amd64": md changes between series, and hardly within one. */
static const char *kernel_series(struct pool *pool, const char *release)
{
	const char *dot = release ? strchr(release, '.') : NULL;

	return dot ? pool_strndup(pool, release,
				  (size_t)(dot + 1 - release) + strspn(dot + 1, "0123456789"))
		   : release;
}

static void compare_host(struct comparer *c)
{
	const struct machine *a = c->before;
	const struct machine *b = c->after;
	const bool same_series =
		words_equal(kernel_series(c->pool, a->kernel), kernel_series(c->pool, b->kernel));

	NOTE("cpu", "CPU model", a->cpu.model, b->cpu.model, OUTDATED_CPU);
	NOTE("cpu", "CPU threads", figure(c, a->cpu.threads), figure(c, b->cpu.threads),
	     OUTDATED_CPU);
	NOTE("cpu", "SMT", a->cpu.smt, b->cpu.smt, OUTDATED_CPU);
	NOTE("cpu", "CPU governor", a->cpu.governor, b->cpu.governor, OUTDATED_CPU);
	NOTE("software", "kernel", a->kernel, b->kernel,
	     same_series ? OUTDATED_NOTHING : OUTDATED_ALL);
	NOTE("software", "fio", a->fio, b->fio, OUTDATED_NOTHING);
	NOTE("software", "mdadm", a->mdadm, b->mdadm, OUTDATED_NOTHING);
}

static void compare_cards(struct comparer *c, const struct card *a, const struct card *b)
{
	if (!a || !b ||
	    !strings_add_once(c->pool, &c->compared,
			      pool_printf(c->pool, "%s %s", a->address, b->address)))
		return;
	/* The name alone may come and go with the machine's list of PCI ids. */
	if (!words_equal(a->pci_id, b->pci_id))
		NOTE("card", "card",
		     pool_printf(c->pool, "%s [%s]", a->model ? a->model : "",
				 a->pci_id ? a->pci_id : ""),
		     pool_printf(c->pool, "%s [%s]", b->model ? b->model : "",
				 b->pci_id ? b->pci_id : ""),
		     OUTDATED_IOPS);
	NOTE("card", "card driver", a->driver, b->driver, OUTDATED_IOPS);
	NOTE("card", "card firmware", a->firmware, b->firmware, OUTDATED_IOPS);
	NOTE("card", "card queue depth", figure(c, a->queue_depth), figure(c, b->queue_depth),
	     OUTDATED_IOPS);
	NOTE("card", "card PCIe link", pcie_describe(c->pool, &a->link),
	     pcie_describe(c->pool, &b->link), OUTDATED_IOPS);
}

static void compare_cabling(struct comparer *c, const struct disk *old, const struct disk *new)
{
	const struct expander *a = machine_expander(c->before, old->expander);
	const struct expander *b = machine_expander(c->after, new->expander);
	const unsigned outdates = old->position > 0 ? OUTDATED_DAE : OUTDATED_IOPS;

	compare_cards(c, machine_card(c->before, old->card), machine_card(c->after, new->card));
	/* A disk that was moved says nothing about the enclosure that it left. */
	if (!a || !b || old->position < new->position || old->position > new->position ||
	    !strings_add_once(c->pool, &c->compared, a->name))
		return;
	NOTE("enclosure", "enclosure model", a->model, b->model, outdates);
	NOTE("enclosure", "enclosure firmware", a->firmware, b->firmware, outdates);
	NOTE("enclosure", "SAS link", sas_describe(c->pool, &a->uplink),
	     sas_describe(c->pool, &b->uplink), outdates);
}

static void compare_disks(struct comparer *c, const struct disk *a, const struct disk *b)
{
	if (!b) {
		NOTE("disk", "disk", a->model ? a->model : "present", "gone", OUTDATED_ALL);
		return;
	}
	/* A profile is meant to hold for other disks of the same kind. */
	if (!words_equal(a->id, b->id) && words_equal(a->model, b->model))
		NOTE("disk", "disk", a->model ? a->model : "present", "another of that model",
		     a->model ? OUTDATED_NOTHING : OUTDATED_ALL);
	NOTE("disk", "disk model", a->model, b->model, OUTDATED_ALL);
	NOTE("disk", "disk firmware", a->firmware, b->firmware, OUTDATED_ALL);
	NOTE("disk", "disk bytes", pool_printf(c->pool, "%.0f", (double)a->bytes),
	     pool_printf(c->pool, "%.0f", (double)b->bytes), OUTDATED_ALL);
	NOTE("disk", "disk write cache", a->write_cache, b->write_cache, OUTDATED_ALL);
	NOTE("disk", "disk scheduler", a->scheduler, b->scheduler, OUTDATED_ALL);
	compare_cabling(c, a, b);
}

/* From the surest way to tell that a disk stands where another stood, to the loosest. */
enum match {
	MATCH_ID,
	MATCH_BAY,
	MATCH_MODEL,
	MATCH_ANY,
	MATCHES,
};

static bool was_there(const struct machine *before, const struct disk *disk)
{
	EACH(old, before->disks)
		if (disk->id && words_equal(old->id, disk->id))
			return true;
	return false;
}

static bool matches(const struct comparer *c, const struct disk *old, const struct disk *new,
		    enum match match)
{
	if (match == MATCH_ID)
		return words_equal(old->id, new->id) &&
		       (old->id || words_equal(old->name, new->name));
	/* A disk that was there all along has replaced nothing, unless it is measured now. */
	if (!new->measured && was_there(c->before, new))
		return false;
	if (match == MATCH_BAY)
		return words_equal(old->enclosure, new->enclosure) && old->bay == new->bay;
	return match == MATCH_ANY || words_equal(old->model, new->model);
}

static void pair_disks(struct comparer *c)
{
	bool *taken = pool_alloc(c->pool, c->after->disks.count, sizeof(*taken));
	bool any_measured = false;

	EACH(new, c->after->disks)
		any_measured = any_measured || new->measured;
	for (enum match match = MATCH_ID; match < MATCHES; match++) {
		for (size_t i = 0; i < c->before->disks.count; i++) {
			const struct disk *old = &c->before->disks.items[i];

			for (size_t j = 0;
			     old->measured && !c->partners[i] && j < c->after->disks.count; j++) {
				const struct disk *new = &c->after->disks.items[j];

				if (!taken[j] && new->measured == any_measured &&
				    matches(c, old, new, match)) {
					c->partners[i] = new;
					taken[j] = true;
				}
			}
		}
	}
}

struct changes changes_between(struct pool *pool, const struct machine *before,
			       const struct machine *after)
{
	struct comparer c = { .pool = pool,
			      .before = before,
			      .after = after,
			      .partners =
				      pool_alloc(pool, before->disks.count, sizeof(*c.partners)) };

	compare_host(&c);
	pair_disks(&c);
	for (size_t i = 0; i < before->disks.count; i++)
		if (before->disks.items[i].measured)
			compare_disks(&c, &before->disks.items[i], c.partners[i]);
	return c.changes;
}

struct strings outdated_names(struct pool *pool, unsigned outdated)
{
	static const char *const keys[] = { "chassis_iops", "dae_degradation", "cpu_factor" };
	struct strings names = { 0 };

	for (unsigned bit = 0; bit < COUNT_OF(keys); bit++)
		if (outdated & 1U << bit)
			strings_add(pool, &names, keys[bit]);
	return names;
}

const char *change_describe(struct pool *pool, const struct change *change)
{
	return pool_printf(pool, "%s%s: %s, now %s", change->what,
			   change->times > 1 ? pool_printf(pool, " (%u of them)", change->times)
					     : "",
			   change->before, change->after);
}

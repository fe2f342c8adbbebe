/* What a buyer asks of a build. */
#include "model/explore/question.h"

#include <math.h>

const char *const qos_names[] = { "uniform", "priority", "total", "cheapest", NULL };
const char *const level_choice_names[] = { "none", "0",	 "1",  "10",   "5",
					   "6",	   "50", "60", "grid", NULL };
const char *const domain_names[] = { "none", "enclosure", "card", NULL };

double question_load_iops(const struct question *question)
{
	double iops = 0;

	EACH(target, question->targets)
		iops = target->index ? iops : fmax(iops, target->value);
	return iops;
}

bool question_spends_all(const struct question *q)
{
	return !q->ssds && q->budget > 0 && q->qos != QOS_CHEAPEST && !q->targets.count;
}

struct question question_copy(struct pool *pool, const struct question *question)
{
	struct question copy = *question;

	COPY_LIST(pool, copy.targets);
	COPY_LIST(pool, copy.cores);
	return copy;
}

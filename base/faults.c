/* All that is wrong with an input. */
#include "base/faults.h"

#define MOST_FAULTS 30

void faults_add(struct faults *faults, const char *file, unsigned line, const char *format, ...)
{
	struct error err;
	va_list args;

	va_start(args, format);
	error_set_at(&err, file, line, "%s", pool_vprintf(faults->pool, format, args));
	va_end(args);
	faults_add_error(faults, &err);
}

void faults_add_error(struct faults *faults, const struct error *err)
{
	if (!faults_are_full(faults))
		strings_add_once(faults->pool, &faults->texts, err->message);
}

bool faults_are_full(const struct faults *faults)
{
	return faults->texts.count >= MOST_FAULTS;
}

bool faults_check(struct faults *faults, struct error *err)
{
	if (faults->texts.count < 2)
		return !faults->texts.count || FAIL_INPUT(err, "%s", faults->texts.items[0]);
	strings_sort(&faults->texts);
	return FAIL_INPUT(err, "%s%zu faults:\n%s", faults_are_full(faults) ? "the first " : "",
			  faults->texts.count, strings_join(faults->pool, &faults->texts, "\n"));
}

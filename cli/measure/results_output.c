/* Results as a command's JSON. */
#include "cli/measure/results_output.h"

#include <stdio.h>

static int print_bytes(const char *bytes, size_t length, void *stream)
{
	return fwrite(bytes, 1, length, stream) == length ? 0 : -1;
}

void results_output_json(struct pool *pool, const struct results *results, const char *key,
			 json_t *value)
{
	const struct document document = results_document(pool, results);

	if (key)
		json_object_set_new(document.root, key, value);
	document_emit(&document, print_bytes, stdout);
}

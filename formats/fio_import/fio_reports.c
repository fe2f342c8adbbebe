/* The final reports in a file of fio's output, in whatever form, as fio 3 prints them in JSON. */
#include "formats/fio_import/fio_reports.h"

#include <string.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/words.h"
#include "formats/fio_import/fio_prefixes.h"
#include "formats/fio_import/fio_quoted.h"
#include "formats/fio_import/fio_terse.h"
#include "formats/fio_import/fio_text.h"
#include "formats/fio_output.h"

/* A tool that wraps fio may itself be run by another. */
#define MOST_WRAPPINGS 3

/* A file, or what one wrapping of it holds. */
struct piece {
	const char *name; /* for messages */
	const char *text;
	const char *key; /* of the string that held it */
	const char *origin;
	unsigned wrappings;
};

struct reading {
	struct pool *pool;
	struct fio_reports *reports;
	json_t *keys;	 /* by a report's figures, the key that it was first found under */
	size_t sources;	 /* the pieces, and places in a wrapper, that had reports */
	bool has_failed; /* `err` has the first failure */
	struct error *err;
};

static const char *first_complaint(struct pool *pool, const char *text)
{
	const char *line = words_start_with(text, "fio: ") ? text : strstr(text, "\nfio: ");

	if (!line)
		return NULL;
	line += *line == '\n';
	return text_printable(pool, pool_strndup(pool, line, MIN_OF(strcspn(line, "\r\n"), 200)));
}

static void add_fault(struct reading *r, const char *fault)
{
	r->reports->fault = r->reports->fault ? r->reports->fault : fault;
}

static bool read_forms(struct reading *r, const struct piece *piece, bool is_wrapper, json_t **all,
		       enum fio_form *form, struct error *err)
{
	struct fio_text_fault cut = { 0 };
	struct fio_output output;

	*form = FIO_JSON;
	if (fio_output_parse(r->pool, piece->name, fio_json_number_filenames(r->pool, piece->text),
			     &output, err)) {
		*all = output.reports;
		add_fault(r, output.fault);
		return true;
	}
	*all = json_owned(r->pool, json_array());
	if (is_wrapper)
		return true;
	*form = FIO_TEXT;
	if (strstr(piece->text, ": (groupid="))
		cut = fio_text_read(r->pool, piece->text, *all);
	if (json_array_size(*all)) {
		if (cut.cause)
			add_fault(r, pool_printf(r->pool, "line %u: %s", cut.line, cut.cause));
		return true;
	}
	*form = FIO_TERSE;
	if (fio_terse_detect(piece->text))
		return fio_terse_read(r->pool, piece->name, piece->text, *all, err) &&
		       json_array_size(*all);
	return cut.cause && FAIL_AT(err, piece->name, cut.line, "%s", cut.cause);
}

/* Ansible, for one, has the same output under "stdout" and "stdout_lines". */
static bool is_copy(struct reading *r, const struct piece *piece, const json_t *report)
{
	const json_t *job = json_array_get(fio_report_jobs(report), 0);
	const char *figures =
		pool_printf(r->pool, "%.0f %g %g %g", fio_json_total_bytes(report),
			    fio_json_total_seconds(report), fio_report_amount(job, "usr_cpu"),
			    fio_report_amount(job, "sys_cpu"));
	const char *key = json_string_value(json_object_get(r->keys, figures));

	if (!key)
		json_object_set_new(r->keys, figures, json_string(piece->key));
	return key && !words_equal(key, piece->key);
}

static struct strings doubts_of(struct pool *pool, const json_t *report, enum fio_form form,
				bool follows_interim)
{
	struct strings doubts = { 0 };
	json_t *doubt;
	size_t i;

	if (form == FIO_TEXT)
		json_array_foreach(json_object_get(report, "doubts"), i, doubt)
			*APPEND(pool, doubts) = json_string_value(doubt);
	if (form != FIO_TERSE)
		return doubts;
	*APPEND(pool, doubts) = "a line of terse output is taken as one job; under group reporting "
				"it hides how many there were, and when they started";
	if (json_object_get(report, "may_be_several"))
		*APPEND(pool, doubts) =
			"terse lines with one name are taken as clones that ran together; if they "
			"are separate runs, put each in a file of its own";
	if (follows_interim)
		*APPEND(pool, doubts) = "a terse report that is shorter than the next is taken as "
					"an interim one, and left out";
	return doubts;
}

static void read_bare(struct reading *r, const struct piece *piece, bool is_wrapper)
{
	const char *note = first_complaint(r->pool, piece->text);
	bool follows_interim = false;
	double wrapped_in = -1;
	enum fio_form form;
	struct error failure;
	json_t *report;
	json_t *all;
	size_t i;

	if (!read_forms(r, piece, is_wrapper, &all, &form, &failure)) {
		if (!r->has_failed)
			error_set(r->err, failure.kind, "%s", failure.message);
		r->has_failed = true;
		return;
	}
	json_array_foreach(all, i, report)
		fio_json_tidy(r->pool, report);
	json_array_foreach(all, i, report) {
		const bool is_interim =
			fio_json_is_interim(report, json_array_get(all, i + 1), form);

		if (!is_interim &&
		    !((is_wrapper || piece->wrappings) && is_copy(r, piece, report))) {
			*APPEND(r->pool, *r->reports) =
				(struct fio_report){ report, form, piece->origin, note,
						     doubts_of(r->pool, report, form,
							       follows_interim) };
			r->sources += wrapped_in != fio_report_amount(report, FIO_WRAPPED_IN);
			wrapped_in = fio_report_amount(report, FIO_WRAPPED_IN);
		}
		follows_interim = is_interim;
	}
}

struct pieces {
	struct piece *items;
	size_t count;
};

/* Adds what its strings hold to `queue`. */
static void read_piece(struct reading *r, struct piece whole, struct pieces *queue)
{
	const struct fio_streams streams = fio_prefixes_strip(r->pool, whole.text);

	EACH(stream, streams) {
		const struct fio_quotes quotes = whole.wrappings < MOST_WRAPPINGS
							 ? fio_quoted_find(r->pool, stream->text)
							 : (struct fio_quotes){ 0 };
		struct piece piece = whole;

		piece.text = stream->text;
		if (stream->origin) {
			piece.origin = text_printable(r->pool, stream->origin);
			piece.name = pool_printf(r->pool, "%s (the lines of %s)", whole.name,
						 piece.origin);
		}
		read_bare(r, &piece, quotes.count > 0);
		EACH(quote, quotes)
			*APPEND(r->pool, *queue) =
				(struct piece){ pool_printf(r->pool, "%s (the text in line %u)",
							    piece.name, quote->line),
						buffer_text(&quote->text), quote->key, piece.origin,
						piece.wrappings + 1 };
	}
}

bool fio_reports_read(struct pool *pool, const char *name, const char *text,
		      struct fio_reports *reports, struct error *err)
{
	struct reading r = { pool, reports, json_owned(pool, json_object()), .err = err };
	struct pieces queue = { 0 };

	*reports = (struct fio_reports){ 0 };
	*APPEND(pool, queue) = (struct piece){ name, text, .key = "" };
	for (size_t i = 0; i < queue.count; i++)
		read_piece(&r, queue.items[i], &queue);
	if (r.has_failed)
		add_fault(&r, pool_strdup(pool, err->message));
	EACH(report, *reports)
		if (r.sources > 1)
			*APPEND(pool, report->doubts) =
				"the file gathers several outputs of fio, which are taken as "
				"separate runs; if they ran at the same time, their rates add up";
	return reports->count ||
	       (!r.has_failed && FAIL_AT(err, name, 0, "has no job in its report"));
}

/* Tests the units of a table's numbers against the numbers themselves. */
#include "formats/trace/scale.h"

#include "base/units.h"

/* In fewer rows, round offsets or an odd pace may be chance. */
#define TELLING_ROWS 16
/* The mean time between the requests of a believable trace. */
#define SHORTEST_GAP_NS 50
#define LONGEST_GAP_NS 60e9

/* What the first rows hold, in the trace's own units. */
struct survey {
	unsigned rows;
	unsigned sized;	    /* rows whose size is not 0 */
	unsigned placed;    /* likewise, the offset */
	unsigned odd_sizes; /* no multiples of a sector's bytes */
	unsigned odd_offsets;
	unsigned timed;
	bool has_decimals;
	uint64_t largest_whole; /* of the times */
	unsigned grouped_line;	/* whose time is in order only if its mark parts thousands */
	double first_time;
	double earliest; /* after the first */
	double latest;
};

/* The last is Windows's, from 1601. */
double scale_of_date(double time)
{
	static const double units_ns[] = { 1e9, 1e6, 1e3, 1 };

	for (size_t i = 0; i < COUNT_OF(units_ns); i++)
		if (time * units_ns[i] >= 1e18 && time * units_ns[i] < 3e18)
			return units_ns[i];
	return time >= 1.26e17 && time < 1.46e17 ? 100 : 0;
}

/* As "1,500" after "900". */
static bool looks_grouped(const struct cell *cell, const struct stamp *time, uint64_t before)
{
	uint64_t grouped;

	return time->whole && time->whole + 1 < before &&
	       units_read_grouped(cell->text, cell->length, &grouped) && grouped >= before;
}

static struct survey survey_rows(const struct head *head, const struct dialect *dialect)
{
	struct dialect untimed = *dialect;
	struct survey survey = { 0 };
	struct stamp first = { 0 };
	struct error ignored;
	struct cells cells;

	untimed.at[COLUMN_TIME] = -1;
	for (size_t i = dialect->first_line - 1; i < head->lines.count; i++) {
		struct row row = { 0 };

		cells_split(&head->lines.items[i], dialect->delimiter, &cells);
		if (!columns_parse(&untimed, &cells, &row, &ignored) || !row.is_request)
			continue;
		survey.rows++;
		survey.sized += row.size != 0;
		survey.placed += row.offset != 0;
		survey.odd_sizes += row.size % SECTOR_BYTES != 0;
		survey.odd_offsets += row.offset % SECTOR_BYTES != 0;

		const struct cell *time = columns_cell(dialect, &cells, COLUMN_TIME);

		if (!time || !cell_stamp(time, &row.time))
			continue;
		if (!survey.timed++)
			first = row.time;

		const double since = (double)(int64_t)(row.time.whole - first.whole) +
				     row.time.fraction - first.fraction;

		if (time->whole)
			survey.largest_whole = MAX_OF(survey.largest_whole, time->number);
		else if (!survey.grouped_line &&
			 looks_grouped(time, &row.time, survey.largest_whole))
			survey.grouped_line = (unsigned)i + 1;
		survey.has_decimals = survey.has_decimals || row.time.fraction != 0;
		survey.earliest = MIN_OF(survey.earliest, since);
		survey.latest = MAX_OF(survey.latest, since);
	}
	survey.first_time = (double)first.whole;
	return survey;
}

static bool nearly_all_are_round(unsigned odd, unsigned count)
{
	return count && 10 * odd <= count;
}

/* Bytes are nearly always multiples of 512, and sectors seldom are. */
static bool check_ranges(const struct trace_options *options, const struct dialect *dialect,
			 const struct survey *survey, struct error *err)
{
	const bool round_sizes = nearly_all_are_round(survey->odd_sizes, survey->sized);
	const bool round_offsets =
		nearly_all_are_round(survey->odd_offsets, survey->placed) &&
		(survey->placed >= TELLING_ROWS || (round_sizes && dialect->format != TRACE_SPC));
	const bool size =
		!options->size_unit && (dialect->guessed || !dialect->size_unit) &&
		(dialect->size_unit == SECTOR_BYTES ? round_sizes
						    : 2 * survey->odd_sizes > survey->rows);
	const bool offset =
		!options->offset_unit && (dialect->guessed || !dialect->offset_unit) &&
		(dialect->offset_unit == SECTOR_BYTES ? round_offsets
						      : 2 * survey->odd_offsets > survey->rows);

	if (size && offset)
		return FAIL_INPUT(err, "the sizes could be bytes or sectors; give --size-unit 1 or "
				       "512, and likewise --offset-unit");
	return !(size || offset) ||
	       FAIL_INPUT(err, "the %1$ss could be bytes or sectors; give --%1$s-unit 1 or 512",
			  size ? "size" : "offset");
}

static bool check_times(const struct dialect *dialect, const struct survey *survey,
			struct error *err)
{
	const double date_ns = scale_of_date(survey->first_time);
	const double gap = (survey->latest - survey->earliest) / MAX_OF(survey->timed - 1.0, 1.0);
	const double gap_ns = gap * dialect->time_unit_ns;
	const char *cause;

	if (date_ns == dialect->time_unit_ns)
		return true;
	if (date_ns != 0 && gap * date_ns <= LONGEST_GAP_NS)
		cause = "could be dates in another unit";
	else if (survey->timed >= TELLING_ROWS && gap > 0 && gap_ns < SHORTEST_GAP_NS)
		cause = "are too close together";
	else if (survey->timed >= TELLING_ROWS && gap_ns > LONGEST_GAP_NS)
		cause = "are too far apart";
	else
		return true;
	return FAIL_INPUT(
		err,
		"this looks like the %s format, but its times %s; give --time-unit s, ms, us or ns",
		trace_format_names[dialect->format], cause);
}

bool scale_settle(const struct head *head, struct dialect *dialect, struct error *err)
{
	const struct survey survey = survey_rows(head, dialect);

	if (survey.grouped_line)
		return FAIL_AT(err, head->name, survey.grouped_line,
			       "the time could have decimals or thousands; save the times without "
			       "thousands marks");
	if (dialect->at[COLUMN_TIME] >= 0 && survey.rows && !survey.timed) {
		dialect->at[COLUMN_TIME] = -1;
		dialect->doubt = "the times are not numbers, so they are left out";
	}
	if (dialect->time_unit_ns == 0)
		dialect->time_unit_ns = scale_of_date(survey.first_time);
	/* DiskSim's first time may have lost its decimals, as "0". */
	if (dialect->format == TRACE_DISKSIM && survey.has_decimals)
		dialect->time_unit_ns = 1e6;
	if (!check_ranges(head->options, dialect, &survey, err) ||
	    (dialect->guessed && head->options->time_unit_ns == 0 &&
	     !check_times(dialect, &survey, err)))
		return FAIL_WITHIN(err, "%s:%u", head->name, (unsigned)dialect->first_line);
	dialect->offset_unit += !dialect->offset_unit;
	dialect->size_unit += !dialect->size_unit;
	return true;
}

/* Builds every HTML page. */
#include "plots/page.h"

#include <math.h>
#include <string.h>

#include "base/os/file.h"
#include "base/os/path.h"
#include "base/text.h"
#include "base/version.h"
#include "base/words.h"

static const char style[] =
	"*{box-sizing:border-box}"
	"body{font:16px/1.5 system-ui,Arial,sans-serif;color:#1c2430;background:#fff;"
	"max-width:1060px;margin:0 auto;padding:28px 18px;overflow-wrap:break-word}"
	"h1{font-size:1.9rem;line-height:1.2;margin:0 0 4px}"
	"h2{font-size:1.4rem;margin:44px 0 8px;padding-top:16px;border-top:1px solid #d8dde4}"
	"h3{font-size:1.05rem;margin:26px 0 6px}"
	"p{margin:8px 0}"
	".quiet,figcaption,footer{color:#556070;font-size:.9rem}"
	".finding{font-size:1.15rem;border-left:4px solid #0072b2;background:#f1f7fb;"
	"padding:10px 16px;margin:14px 0}"
	".cautions{border-left:4px solid #e69f00;background:#fdf8ec;padding:8px 16px;margin:14px 0;"
	"font-size:.93rem}"
	".cautions ul{margin:4px 0;padding-left:20px}"
	".tiles,.figures{display:grid;gap:12px;margin:16px 0}"
	".tiles{grid-template-columns:repeat(auto-fit,minmax(150px,1fr))}"
	".tile{border:1px solid #d8dde4;border-radius:6px;padding:10px 14px}"
	".tile b{display:block;font-size:1.45rem;line-height:1.3}"
	".figures{grid-template-columns:repeat(auto-fill,minmax(min(100%,400px),1fr));gap:26px}"
	"figure{margin:0;break-inside:avoid}figure h3{margin:0}"
	"svg{width:100%;height:auto;display:block}"
	".chain{display:flex;flex-wrap:wrap;row-gap:8px;margin:12px 0;font-size:.8rem}"
	".hop{display:flex;align-items:center}"
	".hop span{min-width:24px;padding:0 6px;border-bottom:2px solid "
	"#556070;transform:translateY(-50%)}"
	".hop div{border:1.5px solid #556070;border-radius:6px;padding:6px "
	"10px;white-space:pre-line}"
	".hop b{display:block}.hop:first-child span{display:none}.hop:first-child "
	"div{background:#eef0f3}"
	".hop .marked{border-color:#0072b2;background:#e3f0f9}"
	".hop i{display:block;height:10px;min-width:0;background:#d8dde4;border-radius:2px}"
	".hop div>i{margin:3px 0}.hop i i{background:#0072b2}.hop .marked i i{background:#d55e00}"
	".scroll{overflow-x:auto}"
	"table{border-collapse:collapse;width:100%;font-size:.92rem;font-variant-numeric:tabular-"
	"nums}"
	"th,td{padding:6px 10px;border-bottom:1px solid #e4e8ed;text-align:left;vertical-align:top}"
	"th{border-bottom:2px solid #c5ccd6;vertical-align:bottom}"
	".r{text-align:right}td.r{white-space:nowrap}"
	".cells{width:auto;border-collapse:separate;border-spacing:2px;font-size:.72rem}"
	".cells td,.cells th{border:0;padding:0 3px;min-width:24px;height:22px;text-align:center;"
	"vertical-align:middle;white-space:nowrap}.cells th{color:#556070;font-weight:400}"
	"details{margin:14px 0}summary{cursor:pointer;font-weight:600}"
	"footer{margin-top:40px}"
	"@media(max-width:520px){table{font-size:.8rem}th,td{padding:5px}}";

static const char *escaped(const struct page *page, const char *text)
{
	static const char *const entities[][2] = {
		{ "&", "&amp;" }, { "<", "&lt;" }, { ">", "&gt;" }, { "\"", "&quot;" }
	};

	text = text_printable(page->pool, text ? text : "unknown");
	for (size_t i = 0; i < COUNT_OF(entities); i++)
		text = words_replace(page->pool, text, entities[i][0], entities[i][1]);
	return text;
}

/* Ends the open group, unless it is the one wanted. Groups are told apart by their end markup. */
static void enter_group(struct page *page, const char *start, const char *end)
{
	if (words_equal(page->open_group, end))
		return;
	buffer_add(&page->html, page->open_group);
	buffer_add(&page->html, start);
	page->open_group = end;
}

static void add_element(struct page *page, const char *start, const char *text, const char *end)
{
	enter_group(page, "", "");
	buffer_printf(&page->html, "%s%s%s\n", start, escaped(page, text), end);
}

struct page *page_start(struct pool *pool, const char *path, const char *title,
			const char *subtitle)
{
	struct page *page = pool_alloc(pool, 1, sizeof(*page));
	const size_t stem = strlen(path) - (words_end_with(path, ".html") ? strlen(".html") : 0);

	page->pool = pool;
	page->path = path;
	page->plot_directory = pool_printf(pool, "%.*s-plots", (int)stem, path);
	page->html.pool = pool;
	page->open_group = "";
	page->ok = !words_end_with(path, ".json") ||
		   FAIL_INPUT(&page->err, "%s is no name for a web page", path);
	buffer_printf(&page->html,
		      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
		      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
		      "<link rel=\"icon\" "
		      "href=\"data:,\">\n<title>%s</title>\n<style>%s</style>\n</head>\n<body>\n",
		      escaped(page, title), style);
	add_element(page, "<h1>", title, "</h1>");
	add_element(page, "<p class=\"quiet\">", subtitle, "</p>");
	return page;
}

void page_heading(struct page *page, const char *text)
{
	add_element(page, "<h2>", text, "</h2>");
}

void page_subheading(struct page *page, const char *text)
{
	add_element(page, "<h3>", text, "</h3>");
}

void page_paragraph(struct page *page, const char *text)
{
	add_element(page, "<p>", text, "</p>");
}

void page_finding(struct page *page, const char *label, const char *text)
{
	add_element(
		page,
		pool_printf(page->pool, "<p class=\"finding\"><b>%s</b> ", escaped(page, label)),
		text, "</p>");
}

void page_cautions(struct page *page, const char *title, const struct strings *items)
{
	if (!items->count)
		return;
	add_element(page, "<div class=\"cautions\"><b>", title, "</b><ul>");
	EACH(item, *items)
		add_element(page, "<li>", *item, "</li>");
	buffer_add(&page->html, "</ul></div>\n");
}

void page_notes(struct page *page, const struct strings *assumptions, const struct strings *caveats)
{
	struct strings cautions = { 0 };

	EACH(assumption, *assumptions)
		strings_addf(page->pool, &cautions, "Assumed: %s.", *assumption);
	EACH(caveat, *caveats)
		strings_addf(page->pool, &cautions, "Note: %s.", *caveat);
	page_cautions(page, "Before you rely on this", &cautions);
}

void page_tile(struct page *page, const char *label, const char *value, const char *basis)
{
	enter_group(page, "<div class=\"tiles\">\n", "</div><!-- tiles -->\n");
	buffer_printf(&page->html,
		      "<div class=\"tile\">%s<b>%s</b><span class=\"quiet\">%s</span></div>\n",
		      escaped(page, label), escaped(page, value), escaped(page, basis));
}

void page_figure(struct page *page, const struct plot *plot, const char *title, const char *caption)
{
	const char *svg = "";

	if (!page->ok || plot_is_empty(plot))
		return;
	page->ok = plot_draw(plot, page->plot_directory, &svg, &page->err);
	enter_group(page, "<div class=\"figures\">\n", "</div><!-- figures -->\n");
	buffer_printf(&page->html,
		      "<figure><h3>%s</h3><div role=\"img\" "
		      "aria-label=\"%s\">\n%s</div><figcaption>%s</figcaption></figure>\n",
		      escaped(page, title), escaped(page, title), svg, escaped(page, caption));
}

void page_chain(struct page *page)
{
	enter_group(page, "", "");
	enter_group(page, "<div class=\"chain\">\n", "</div><!-- chain -->\n");
}

void page_box(struct page *page, const struct page_box *box)
{
	buffer_printf(
		&page->html, "<div class=\"hop\"><span>%s</span><div%s><b>%s</b>%s%s</div></div>\n",
		escaped(page, box->link ? box->link : ""), box->marked ? " class=\"marked\"" : "",
		escaped(page, box->title),
		box->has_bar ? pool_printf(page->pool, "<i><i style=\"width:%.0f%%\"></i></i>",
					   100 * fmin(fmax(box->share, 0), 1))
			     : "",
		escaped(page, box->detail));
}

void page_cells(struct page *page, const char *title, const struct page_cell *cells, unsigned rows,
		unsigned columns)
{
	add_element(page, "<p class=\"quiet\">", title, "</p>");
	buffer_add(&page->html, "<div class=\"scroll\"><table class=\"cells\">\n<tr><th></th>");
	for (unsigned column = 0; column < columns; column++)
		buffer_printf(&page->html, "<th>%u</th>", column);
	for (unsigned row = 0; row < rows; row++) {
		buffer_printf(&page->html, "</tr>\n<tr><th>%u</th>", row);
		for (unsigned column = 0; column < columns; column++, cells++)
			buffer_printf(&page->html, "<td style=\"background:%s%02x\">%s</td>",
				      plot_colours[cells->colour],
				      (unsigned)(255 * fmin(fmax(cells->strength, 0), 1)),
				      *cells->text ? escaped(page, cells->text) : "");
	}
	buffer_add(&page->html, "</tr>\n</table></div>\n");
}

static void add_cell(struct page *page, const char *tag, const char *column, const char *text)
{
	buffer_printf(&page->html, "%s<%s%s>%s</%s>%s", column == page->columns ? "<tr>" : "", tag,
		      *column == 'r' ? " class=\"r\"" : "", escaped(page, text), tag,
		      column[1] ? "" : "</tr>\n");
}

static void add_cells(struct page *page, const char *tag, va_list cells)
{
	for (const char *column = page->columns; *column; column++)
		add_cell(page, tag, column, va_arg(cells, const char *));
}

static void start_table(struct page *page, const char *fold, const char *columns)
{
	enter_group(page, "", "");
	if (fold)
		add_element(page, "<details><summary>", fold, "</summary>");
	enter_group(page, "<div class=\"scroll\"><table>\n",
		    fold ? "</table></div></details>\n" : "</table></div>\n");
	page->columns = columns;
}

void page_table(struct page *page, const char *fold, const char *columns, ...)
{
	va_list headings;

	start_table(page, fold, columns);
	va_start(headings, columns);
	add_cells(page, "th", headings);
	va_end(headings);
}

void page_sheet(struct page *page, const char *fold, const struct sheet *sheet)
{
	const size_t width = strlen(sheet->columns);

	if (!width || sheet->cells.count == width)
		return;
	start_table(page, fold, sheet->columns);
	for (size_t i = 0; i < sheet->cells.count; i++)
		add_cell(page, i < width ? "th" : "td", sheet->columns + i % width,
			 sheet->cells.items[i]);
}

void page_row(struct page *page, ...)
{
	va_list cells;

	va_start(cells, page);
	add_cells(page, "td", cells);
	va_end(cells);
}

bool page_finish(struct page *page, struct error *err)
{
	add_element(page, "<footer>",
		    pool_printf(page->pool,
				"Made by rigfit " RIGFIT_VERSION
				". Each plot's gnuplot script and data are in %s/.",
				path_name(page->plot_directory)),
		    "</footer>\n</body>\n</html>");
	if (!page->ok) {
		*err = page->err;
		return false;
	}
	return file_write(page->path, buffer_text(&page->html), err);
}

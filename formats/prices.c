/* A small file of prices, in any one currency. */
#include "formats/prices.h"

#include <math.h>

#include "base/os/file.h"
#include "base/suggest.h"
#include "base/units.h"
#include "base/words.h"
#include "formats/ini.h"

enum item {
	SSD,
	ENCLOSURE,
	CARD,
	SSD_SIZE,
	ITEMS
};

static const char *const item_names[] = { "ssd", "enclosure", "card", "ssd_size", NULL };
static const char *const card_keys[] = { "price", NULL };

static bool read_value(const char *text, bool is_size, double *value, struct error *err)
{
	uint64_t bytes;

	if (!is_size)
		return units_parse_amount(text, value, err);
	if (!units_parse_capacity(text, &bytes, err))
		return false;
	*value = (double)bytes;
	return bytes || FAIL_INPUT(err, "an SSD's size must be above 0");
}

static bool read_section(struct pool *pool, const char *path, const struct ini_section *section,
			 const char *const *keys, double *prices, struct error *err)
{
	const struct strings valid = strings_from_table(pool, keys);

	EACH(setting, section->settings) {
		const int key = words_index(keys, setting->key);

		if (key < 0)
			return FAIL_AT(err, path, setting->line, "unknown key \"%s\"; %s",
				       setting->key, suggest_word(pool, setting->key, &valid));
		if (!isnan(prices[key]))
			return FAIL_AT(err, path, setting->line, "\"%s\" is set twice",
				       setting->key);
		if (!read_value(ini_unquote(pool, setting->value ? setting->value : ""),
				key == SSD_SIZE, &prices[key], err))
			return FAIL_WITHIN(err, "%s:%u", path, setting->line);
	}
	return true;
}

bool prices_load(struct pool *pool, const char *path, struct question *question, struct error *err)
{
	double prices[ITEMS] = { NAN, NAN, NAN, NAN };
	struct ini_sections sections;
	char *text;

	if (!file_read_text(pool, path, MIB, &text, err) ||
	    !ini_read(pool, path, text, &sections, err))
		return false;
	EACH(section, sections) {
		double unused = NAN;
		double *price = &unused;
		const bool of_card = words_equal(section->kind, "card");

		EACH(card, question->cards)
			if (words_equal(card->name, section->name))
				price = &card->price;
		if (!of_card && !words_equal(section->kind, "prices"))
			return FAIL_AT(err, path, section->line,
				       "expected [prices] or [card NAME]");
		if (!read_section(pool, path, section, of_card ? card_keys : item_names,
				  of_card ? price : prices, err))
			return false;
	}
	question->ssd_bytes = prices[SSD_SIZE];
	question->ssd_price = prices[SSD];
	question->enclosure_price = prices[ENCLOSURE];
	if (isnan(prices[SSD] + prices[ENCLOSURE]))
		return FAIL_AT(err, path, 0, "[prices] needs \"ssd\" and \"enclosure\"");
	EACH(card, question->cards) {
		card->price = isnan(card->price) ? prices[CARD] : card->price;
		if (isnan(card->price))
			return FAIL_AT(err, path, 0,
				       "has no price for the card \"%s\"; add [card %s], or "
				       "\"card\" in [prices]",
				       card->name, card->name);
	}
	return true;
}

/* The flag that chooses a family of models. */
#include "cli/predict/model_flag.h"

const struct flag model_flags[] = {
	{ "model", 0, "MODEL",
	  .help = "limits, curve, chassis (the paper's), or auto (the default)" },
	{ 0 },
};

bool model_flag_read(const struct call *call, enum model_family *family, struct error *err)
{
	unsigned index = MODEL_AUTO;
	const bool ok = call_choice(call, "model", model_family_names, &index, err);

	*family = (enum model_family)index;
	return ok;
}

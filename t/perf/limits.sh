#!/bin/bash
# The limits model on seeded fast rigs, beside the curve and the paper's model. It was developed on
# seeds 1 to 200. KEEP names a folder for the measurements; those that are there are used again.
. "$(dirname "$0")/lib.sh"
. "$ROOT/t/fast/lib.sh"
. "$ROOT/t/fast/builds.sh"

[ -z "$KEEP" ] || { mkdir -p "$KEEP" && cd "$KEEP"; }
for seed in $(seq "${FIRST_SEED:-1001}" $((${FIRST_SEED:-1001} + ${SEEDS:-30} - 1))); do
	[ -s "$seed/truth.json" ] || fast_measure_seed "$seed"
	fast_compare "$seed"
done >builds.json

# figure FILTER: of the builds as a list. errors(MODEL; SHARE) is a quantile of their errors.
figure() {
	calc "$(jq -s 'def errors($model; $share): map(.errors[$model] | fabs) | sort | .[(length - 1) * $share | round];
		def share(f): 100 * (map(select(f)) | length) / length; '"$1" builds.json)"
}

# errors WHAT CONDITION SHARE
errors() {
	local model
	for model in curve chassis; do
		row "fast rigs, $1" % "$(figure "map(select($2)) | errors(\"limits\"; $3)")" "the $model model" \
			"$(figure "map(select($2)) | errors(\"$model\"; $3)")"
	done
}

row 'fast rigs, builds whose limit a probe can reach' builds "$(figure 'map(select(.reachable)) | length')" 'all builds' "$(figure length)"
errors 'median error of those' .reachable 0.5
errors 'error of nine in ten of those' .reachable 0.9
errors 'worst error of those' .reachable 1
if jq -es 'any(.reachable | not)' builds.json >/dev/null; then
	errors 'median error of the others' '.reachable | not' 0.5
	errors 'worst error of the others' '.reachable | not' 1
fi
row 'fast rigs, bottleneck named rightly' % "$(figure 'map(select(.reachable)) | share(.named == .bottleneck)')" 'of all builds' \
	"$(figure 'share(.named == .bottleneck)')"
row 'fast rigs, truth within the range' % "$(figure 'share(.held)')" 'its claim' 90

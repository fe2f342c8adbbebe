# shellcheck shell=bash
# One NVMe drive at 8 sizes and 9 depths, from the public runs. Source t/lib.sh first.

# nvme_errors 'SIZE...' 'DEPTH...': fits those runs, and lists the errors on the others, in percent, in errors.json.
nvme_errors() {
	local archive=$SHARED/data/nvme/nvme-depth-and-size.tar.xz runs=nvme-depth-and-size/one-drive files=() size depth run
	[ -f "$archive" ] || skip 'the public NVMe runs are absent'
	tar xf "$archive"
	for size in $1; do
		for depth in $2; do files+=("$runs/bs_${size}_qd_$depth.txt"); done
	done
	rm -rf few all
	rigfit import "${files[@]}" -o few
	rigfit fit few
	rigfit import $runs -o all --json
	jq -c '.points[] | {iops, p99: .latency_p99_us} + (.workload | capture("-(?<size>.*)-d(?<depth>.*)-"))' stdout >runs.json
	while read -r run; do
		read -r size depth < <(jq -r '"\(.size) \(.depth)"' <<<"$run")
		rigfit predict -p few --workload randread --arrays 1 --bs "$size" --iodepth "$depth" --json
		jq -c --argjson run "$run" 'select(.interpolated) | {size: $run.size, depth: ($run.depth | tonumber), iops: (100 * (.iops / $run.iops - 1)),
			p99: (100 * (.latency_p99_us / $run.p99 - 1)), iops_held: (.iops_low <= $run.iops and $run.iops <= .iops_high),
			p99_held: (.latency_p99_us_low <= $run.p99 and $run.p99 <= .latency_p99_us_high)}' stdout
	done <runs.json >errors
	jq -s . errors >errors.json
}

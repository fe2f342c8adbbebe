#!/bin/bash
# `hotspots` as a user runs it. The engine is tested in t/unit/fabric.c.
. "$(dirname "$0")/lib.sh"

PAPER=$ROOT/results/reference/paper.json

# Six buses of 800 MB/s carry 70.6% of the requests, of 4 KiB each.
names_and_cures_hot_clusters() {
	rigfit hotspots --workload g-eigen --requests 300K --json
	holds stdout '(.hot_clusters | sort) == ["0.0", "0.1", "1.0", "1.1", "2.0", "3.0"] and .synthetic and
		.basis == "simulated" and .worth_it and .baseline.overloaded and .baseline.migrations == 0 and
		(.baseline.iops | near(6 * 800e6 / 4096 / 0.706; 0.06)) and .iops_gain > 2 and
		(.autonomic | .extra_write_bytes == 4096 * (.migrations + .reshapes + .abandoned_copies))'
	rigfit hotspots --workload g-eigen --requests 300K --without migration --without reshaping --json
	holds stdout '.autonomic == .baseline and (.worth_it | not)'
	rigfit hotspots -w write --hot-clusters 2 --requests 100K
	has stdout 'Hot: 2 clusters of 64'
	has stdout 'The baseline fabric is overloaded'
	has stdout 'the synthetic workload write'
}

repeats_with_a_seed() {
	rigfit hotspots -w fin --requests 30K --sweep --json
	mv stdout first
	taskset -c "$(taskset -cp $$ | grep -o '[0-9]*$')" "$RIGFIT" hotspots -w fin --requests 30K --sweep --json | cmp - first
	holds first '[.by_size[].shape] == ["4x8", "4x12", "4x16", "4x20"] and .by_size[2].baseline == .baseline'
	rigfit hotspots -w fin --requests 30K --seed 2 --json
	holds stdout '.baseline.latency_us != $first[0].baseline.latency_us' --slurpfile first first
}

costs_nothing_under_even_load() {
	for workload in cfs web 'write --hot-clusters 0'; do
		for pace in '--load 5' '--load 22' '--load 70' '--depth 1000'; do
			read -ra flags <<<"$workload $pace"
			rigfit hotspots -w "${flags[@]}" --requests 100K --json
			holds stdout '.iops_gain > 0.98 and .latency_gain > 0.98 and .hot_clusters == []'
		done
	done
}

# One read at a time takes the die, the bus, both links and two hops.
takes_a_fabric_from_a_file() {
	printf '%s\r\n' '[Fabric]' 'Clusters = 2,1' 'modules = 2' 'read_time = 20us ; SLC' 'bus_rate = 400000k' \
		'link_rate = 4000000k/s' 'endpoint_rate = 2000000k' 'hop_time = 500ns' | iconv -t UTF-16 >f.ini
	rigfit hotspots -w read --hot-clusters 0 --requests 100 --depth 1 --fabric f.ini --json
	holds stdout '.shape == "2,1" and (.baseline.latency_us | near(20 + 10 + 1 + 2 + 1; 1e-9)) and
		all(.parameters[]; .source | test("paper|PCIe|assumed"))'
	jq .baseline stdout >first
	"$RIGFIT" hotspots --fabric f.ini --show-fabric >shown.ini
	rigfit hotspots -w read --hot-clusters 0 --requests 100 --depth 1 --fabric shown.ini --json
	jq .baseline stdout | cmp - first
}

refuses_bad_input() {
	local lines cause
	while IFS='|' read -r lines cause; do
		printf '[fabric]\n%b\n' "$lines" >f.ini
		refuses "f.ini:$cause" hotspots -w fin --fabric f.ini
	done <<-'END'
		modlues = 2|2: unknown key "modlues"; did you mean "modules"?
		dies = 2\ndies = 3|3: dies is set on line 2 already
		read_time = 50|2: read_time: "50" is not a time with a unit
		page = 3k|2: page: it must be a power of two
		bus_rate = 0|2: bus_rate:
		switches = 3\nclusters = 4,4|3: clusters: has 2 numbers for 3 switches
		clusters = 1000|2: clusters: 4000 in all is over the limit of 1024
		endpoint_queue = 1000000|2: endpoint_queue: all clusters together may have at most
		stripe = 100k|2: stripe: it must be less than module_stripe, or a multiple
		[other]|2: the only section is [fabric]
	END
	refuses 'give either a TRACE or --workload' hotspots
	refuses 'did you mean "g-eigen"' hotspots -w geigen
	refuses 'did you mean "reshaping"' hotspots -w fin --without reshape
	refuses 'is for a --workload' hotspots f.ini --load 5
	refuses '--volume is for a trace' hotspots -w fin --volume 1
	refuses 'such as --chains 4,3,3' hotspots -w fin -p "$PAPER"
	refuses 'stdin:3: unknown operation' hotspots - < <(printf '%s\n' op,offset,size r,0,512 x,0,512)
}

agrees_with_predict_on_a_rig() {
	for op in read write; do
		"$RIGFIT" predict -p "$PAPER" -w rand$op --chains 3,3 --json >predicted 2>/dev/null
		rigfit hotspots -p "$PAPER" --chains 3,3 -w $op --hot-clusters 0 --depth 4000 --requests 200K --json
		holds stdout '.baseline.iops | near($p[0].iops; 0.02)' --slurpfile p predicted
	done
	has stdout 'needs other cabling'
	rigfit hotspots -p "$PAPER" --chains 4,3,3 -w prn --requests 50K -o page.html
	has stdout '4,3,3 enclosures of 8 arrays'
	has page.html 'a chain of 4, reads'
}

runs_traces() {
	{ echo time_us,op,offset,size && seq 0 29999 | awk '{ print $1 ",r," $1 * 7 % 1000 * 4096 ",4096" }'; } >'<i>.csv'
	rigfit hotspots '<i>.csv' -o page.html --json
	holds stdout '.hot_clusters == ["0.0"] and .worth_it and (.baseline.iops | near(800e6 / 4096; 0.02)) and
		.trace.requests == 30000 and (.synthetic | not)'
	has page.html '&lt;i&gt;.csv'
	[ "$(grep -c '<svg' page.html)" = 7 ]
	rigfit hotspots '<i>.csv' --speed 0.01
	has stdout 'Moving data is not worth it'
	has stdout 'press harder'
	rigfit hotspots - --json < <(printf '%s\n' op,offset,size w,0,1073741824)
	holds stdout '.baseline | .requests == 1 and .pages == 262144 and .offered_iops == null'
	refuses 'over the limit of 1024 pages' hotspots - < <(echo op,offset,size && yes w,0,1073741824 | head -n 100000)
}

# 10,000 a second is a trickle for the bus; all at once they would queue.
spreads_coarse_time_stamps() {
	{ echo time_s,op,offset,size && seq 0 29999 | awk '{ print int($1 / 10000) ",r," $1 * 4096 ",4096" }'; } >coarse.csv
	rigfit hotspots coarse.csv --json
	holds stdout '.baseline | .requests == 30000 and (.iops | near(10000; 0.001)) and .latency_max_us < 60'
}

# 1,000 pages in one cluster, read at 1M a second: its bus carries 195K, and 63 stripes use 63 buses.
tries_striping_first() {
	{ echo time_us,op,offset,size && seq 0 29999 | awk '{ print $1 ",r," $1 * 7 % 1000 * 4096 ",4096" }'; } >t.csv
	rigfit hotspots t.csv --json
	holds stdout '.best == "stripe" and (.findings[0] | test("^Stripe .* 64 KiB")) and (.remedies | map(.best)) == [false, true] and
		(.remedies[1].iops | near(1e6; 0.01)) and .remedies[0].iops < 4 * 800e6 / 4096'
	rigfit hotspots -w web --requests 20K --json
	holds stdout '.best == "none"'
}

# A hot bus is 90% busy, so M/D/1 has its tenth of the requests wait 0.9 / 0.2 x 5.12 us.
worsens_as_hot_clusters_are_added() {
	rigfit hotspots -w read --sweep --requests 100K --json
	holds stdout '.by_hot_clusters | (map(.baseline.latency_us) | . == sort) and .[-1].hot_cluster_count == 10 and
		(.[-1].baseline.link_contention_us | near(23; 0.2)) and .[-1].autonomic.latency_us < .[-1].baseline.latency_us'
	holds stdout '(.by_load | map(.load_percent | round)) == [18, 35, 70] and (.by_hot_set | map(.hot_set_bytes / 1048576)) == [1, 16, 256]'
}

runs_the_real_traces() {
	local traces=$SHARED/data/traces
	[ -d "$traces" ] || skip 'the public traces are absent'
	for trace in cloudPhysicsIO.csv:113872 tpcc-small.trace:6999 wsrch-small.trace:24783; do
		rigfit hotspots "$traces/${trace%:*}" --json
		holds stdout "[.baseline, .autonomic | .requests] == [${trace#*:}, ${trace#*:}]"
	done
	rigfit hotspots "$traces/wsrch-small.trace" --speed 1000 --json
	holds stdout '.best == "stripe" and (.worth_it | not) and (.remedies[0] | .iops / .offered_iops > 0.99)'
}

check "names and cures hot clusters" names_and_cures_hot_clusters
check "repeats with a seed, on any number of cores" repeats_with_a_seed
check "costs under 2% under even load" costs_nothing_under_even_load
check "takes a fabric from a file" takes_a_fabric_from_a_file
check "refuses bad input" refuses_bad_input
check "agrees with predict on a rig" agrees_with_predict_on_a_rig
check "runs traces" runs_traces
check "tries plain striping first" tries_striping_first
check "the baseline worsens as hot clusters are added" worsens_as_hot_clusters_are_added
check "spreads coarse time stamps" spreads_coarse_time_stamps
check "runs the real traces" runs_the_real_traces
done_testing

#!/bin/bash
# check, --refresh and diff.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/sysroot.sh"

# A profile of the made-up chain, all but whose last disk were measured.
profiled_chain() {
	daisy_chain
	paper_results out
	rigfit discover --sysroot root --json
	jq --slurpfile machine stdout '.rig.machine = ($machine[0] | .disks[:-1][].measured = true)' out/results.json >edited
	mv edited out/results.json
	rigfit fit out
	cp -a root original
}

# outdates MODELS TEXT: judges the changed machine, then restores it.
outdates() {
	rigfit_exits "$([ -n "$1" ] && echo 3 || echo 0)" check -p out --sysroot root --json
	holds stdout '(.outdated | map(.[:3]) | join(" ")) == $models and .stale == ($models != "") and
		([.changes[].what] | join(", ")) == $what' --arg models "$1" --arg what "$2"
	rm -rf root && cp -a original root
}

changes() {
	profiled_chain
	outdates '' ''
	sed -i 's/Made-up/Newer/' root/proc/cpuinfo
	outdates cpu 'CPU model'
	put "$card/host1/scsi_host/host1" version_fw=17
	outdates 'cha dae' 'card firmware'
	put "$card" device=0x00e6
	outdates 'cha dae' card
	put "$node/sas_expander/${node##*/}" product_rev=0200
	outdates dae 'enclosure firmware'
	put sys/block/sdb/device model=Other wwid=naa.99
	outdates 'cha dae cpu' 'disk model'
	put sys/block/sdb/device wwid=naa.99
	outdates '' disk
	put sys/block/sdbd/device model=Unmeasured
	outdates '' ''
	rm -r "$(realpath root/sys/block/sdb)"
	outdates 'cha dae cpu' disk
	put proc/sys/kernel osrelease=6.1.0-20-amd64
	outdates '' kernel
	put proc/sys/kernel osrelease=6.12.0
	outdates 'cha dae cpu' kernel
}

renamed() {
	profiled_chain
	rm -r root
	host_basics
	hba 3
	for enclosure in 1 2 3; do
		expander "$node" && disks "$node" $enclosure sdq$enclosure d c b a
	done
	outdates '' ''
}

diagram() {
	profiled_chain
	rigfit report out
	[ "$(grep -o '<b>\(HBA[^<]*\|Position [0-9]\)' out/report.html | xargs)" = '<b>HBA 9400-8i <b>Position 0 <b>Position 1 <b>Position 2' ]
}

# refresh FILTER: refreshes a run of this machine, whose results the filter has aged. On a busy
# machine its CPU use would be unknown.
refresh() {
	jq ".points[].cpu_cores = 1 | $1" first/results.json >old/results.json
	rm -rf new
	rigfit profile r.ini --refresh old -o new
	jq -r '[.points[] | select(.carried_from == null) | .id] | join(" ")' new/results.json >measured
}

refreshes() {
	quick_recipe 'repeats = 1' 'runtime = 600ms' | sed 's/2 x 4M/5 x 1M/' >r.ini
	exact_fio
	rigfit profile r.ini -o first
	rigfit check -p first
	mkdir old
	refresh .
	[ "$(cat measured)" = 'w-n1-spot w-n5-spot' ]
	refresh '.rig.machine.cpu.model = "Older"'
	[ "$(cat measured)" = 'w-n1-spot w-n2-spot w-n3-spot w-n5-spot' ]
	holds new/profile.json '.workloads.w | .cpu_factor.goodness.points <= 4 and (.measured | length) == 5'
	holds new/results.json '[.points[] | select(.carried_from) | .cpu_cores] == [range(5) | null]'
	refresh '.rig.machine.kernel = "4.19"'
	[ "$(cat measured)" = 'w-n1-r1 w-n2-r1 w-n3-r1 w-n4-r1 w-n5-r1' ]
	refresh '.points[].iops *= 1.5'
	has stderr 'those points are measured again'
	holds new/results.json '.points | length == 7 and all(.carried_from == null)'
	sed -i s/8k/4k/ r.ini
	refuses 'bs was 8k' profile r.ini --refresh old -o other
}

# profile_of DIR FACTOR: three repeats, 2% apart, of three loads.
profile_of() {
	for n in 1 2 3; do
		for noise in 98 100 102; do
			echo "$n 1 0 $((n * noise * $2)) 1"
		done
	done | made_results "$1"
	rigfit fit "$1"
}

# With 2% noise and 12 degrees of freedom, t is 2.179: a 95% interval of 2.179 × 2% × √(2/3).
differences() {
	profile_of a 100 && profile_of near 101 && profile_of far 110
	rigfit diff a near --json
	holds stdout '.workloads.w | .verdict == "within noise" and (.percent | near(1; 1e-6)) and (.loads[0].noise_percent | near(3.558; 1e-3))'
	rigfit diff a far -o far.html
	has stdout 'B gives 10.0% more IOPS than A on average (measured), and the difference exceeds the noise'
	[ "$(grep -c '<svg' far.html)" = 2 ]
	paper_results once && rigfit fit once
	rigfit diff once once --json
	holds stdout '.workloads.w.verdict == "unknown"'
}

pinned() {
	quick_recipe 'repeats = 1' 'runtime = 300ms' 'arrays = 1' 'pin = card' >r.ini
	rigfit run r.ini -o out --json
	cpus=$(jq -r '.rig.machine | (first(.disks[] | select(.measured)).card) as $card | .cards[] | select(.address == $card).local_cpus // empty' stdout)
	if [ -n "$cpus" ]; then
		has out/points/w-n1-r1/job.fio "cpus_allowed=$cpus"
	else
		has stderr 'fio was not pinned'
	fi
}

check 'names each change, and the models that it outdates' changes
check 'ignores new names, bays and PCI addresses' renamed
check 'the report draws the chain in order' diagram
check '--refresh measures only what is outdated, or what a spot point contradicts' refreshes
check 'diff tells a difference from noise' differences
check "pins fio to the card's CPUs, or says why not" pinned
done_testing

#!/bin/bash
# Building and fitting md arrays on the virtual rig.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

rehearsal() {
	rig_need
	"$ROOT/t/rig/rehearse.sh" lab "$@"
}

# md's own check says whether skipping the sync left the parity right.
levels() {
	rig_need
	for bay in 1 2 3 4; do
		mkdir -p rig
		{ head -c 1M /dev/zero && head -c 6M /dev/urandom && head -c 1M /dev/zero; } >rig/e-$bay.img
	done
	rig_enclosure e 4 0
	{ rig_recipe e && printf '%s\n' 'repeats = 1' 'runtime = 500ms' 'ramp = 0'; } |
		sed 's/disks = 3/disks = 4/; s/rw = randread/rw = randwrite/' >base.ini
	rig_run <<-'GUEST'
		fake_fio <<'SCRIPT'
			md=/sys/block/$(sed -n 's|^filename=/dev/||p' job.fio)/md
			"$FIO" "$@"
			[ -e "$md/sync_action" ] || exit 0
			kill -STOP $PPID
			echo check >"$md/sync_action"
			while [ "$(cat "$md/sync_action")" != idle ]; do sleep 0.2; done
			cp "$md/mismatch_cnt" .
			kill -CONT $PPID
		SCRIPT
		for case in 0:none:none 1:discard:internal 10:none:none 5:none:internal 6:none:none 6:zero:none; do
			IFS=: read -r level purge bitmap <<<"$case"
			sed "s/level = 5/level = $level\nbitmap = $bitmap/; s/purge = zero/purge = $purge/" base.ini >r.ini
			rigfit run r.ini -o "$level-$purge" --destroy-data
			no_arrays_left
		done
	GUEST
	for case in 0-none 1-discard 10-none 5-none 6-none 6-zero; do
		holds $case/results.json '(.points | map(.invalid)) == [null] and .enclosures[0].arrays[0].settings.level == $level' \
			--arg level "raid${case%-*}"
	done
	holds 5-none/results.json '.enclosures[0].arrays[0].settings | .first_sync == "waited for" and .consistency_policy == "bitmap"'
	holds 6-zero/results.json '.enclosures[0].arrays[0].settings.first_sync | startswith("skipped")'
	[ "$(cat {5-none,6-none,6-zero}/points/*/mismatch_cnt | tr -d '\n')" = 000 ]
}

existing_array() {
	rig_need
	DISK_SIZE=8M rig_enclosure e 2 0
	printf '%s\n' '[enclosure e]' 'targets = /dev/md9' '[sweep]' 'repeats = 1' 'runtime = 500ms' '[workload w]' 'rw = randread' >r.ini
	rig_run <<-'GUEST'
		echo 300 >/proc/sys/dev/raid/speed_limit_max
		echo 300 >/proc/sys/dev/raid/speed_limit_min
		mdadm -q --create /dev/md9 --run --level=1 --raid-devices=2 --metadata=1.2 "$(disk e-1)" "$(disk e-2)"
		rigfit run r.ini -o out
		has stderr 'waiting: md9 of array-0-1 is syncing'
		mdadm -q /dev/md9 --fail "$(disk e-2)"
		rigfit_exits 1 run r.ini -o degraded
		has stderr 'is degraded'
		has /proc/mdstat 'md9 : active'
	GUEST
	holds out/results.json '.points | map(.invalid) == [null]'
	holds degraded/results.json '.points == []'
}

# These slow disks take up to 0.5 s to drain their queues, which fio counts and rigfit must not.
adaptive() {
	rig_need
	rig_card a 1200
	DISK_SIZE=8M rig_enclosure chassis 72 60 a 1
	{ rig_recipe chassis && printf '%s\n' 'repeats = 3' 'runtime = 4s' 'ramp = 2s'; } | sed 's/iodepth = 16/iodepth = 24/' >full.ini
	{ cat full.ini && echo 'precision = 3%'; } >adaptive.ini
	rig_run <<-'GUEST'
		for sweep in adaptive full; do
			SECONDS=0
			"$RIGFIT" run $sweep.ini -o $sweep --destroy-data >/dev/null
			echo $SECONDS >$sweep.seconds
		done
	GUEST
	for sweep in adaptive full; do
		rigfit fit $sweep
		for arrays in $(seq 24); do
			"$RIGFIT" predict -p $sweep --arrays "$arrays" --json 2>/dev/null | jq .iops
		done >$sweep.iops
		echo "$sweep: $(jq '.points | length' $sweep/results.json) points in $(cat $sweep.seconds) s"
	done
	paste adaptive.iops full.iops | awk '{ e = 100 * ($1 / $2 - 1); if (e * e > worst * worst) worst = e }
		END { printf "largest difference: %.2f%%\n", worst; exit NR != 24 || worst * worst > 9 }'
	[ $((3 * $(cat adaptive.seconds))) -le "$(cat full.seconds)" ]
}

check 'finds the limits that the throttles impose' rehearsal 200 3000 2 3 4
check 'finds them under other throttles too' rehearsal 150 4000 4 5 8
check 'builds every level, and skips the sync only where the parity is right' levels
check "waits for a target's sync, and takes no point on a degraded one" existing_array
check 'the adaptive sweep matches the full one in a third of its time' adaptive
done_testing

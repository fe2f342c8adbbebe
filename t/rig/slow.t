#!/bin/bash
# Which disk is called slow on the virtual rig.
. "$(dirname "$0")/../lib.sh"
. "$(dirname "$0")/lib.sh"

# runs COUNT IOPS: so many runs of one array, whose third disk has these IOPS and the others 400.
runs() {
	rig_need
	DISK_SIZE=8M
	rig_enclosure e 2 400
	rig_disk e-3 "$2"
	{ rig_recipe e && printf '%s\n' 'repeats = 1' 'runtime = 6s' 'ramp = 1s'; } | sed 's/iodepth = 16/iodepth = 32/; s/idle = 1s/idle = 100ms/' >r.ini
	echo "$1" >count
	rig_run <<-'GUEST'
		for i in $(seq "$(cat count)"); do rigfit run r.ini -o "out$i" --destroy-data; done
		basename "$(disk e-3)" >third
	GUEST
	jq -s 'map(.points[-1])' out*/results.json >points.json
	jq -r '.[] | "\(.iops | round) IOPS, ratio \(.sampled.slowest_ratio | round), \(.sampled.slowest_steady_ratio | round) throughout, alone \(.sampled.slowest_alone_ratio): \(.limit)"' points.json
}

equal_disks() {
	runs 20 400
	holds points.json 'length == 20 and all(.invalid == null and .limit != "one slow SSD")'
}

half_speed() {
	runs 5 200
	holds points.json 'length == 5 and all(.limit == "one slow SSD" and (.limit_evidence | startswith($third + " ")))' --arg third "$(cat third)"
}

check 'none of three equal disks, in 20 runs' equal_disks
check 'one at half speed, in all of 5' half_speed
done_testing

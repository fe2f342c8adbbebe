#!/bin/bash
# What import takes for one target, for several, and for another rig.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"

load=randread-4k-d8-j1

# on IOPS OPTIONS [FILTER]: a row with these job options.
on() { job "j$1" "$1" ".\"job options\" = {$2} | ${3:-.}"; }

every_engine() {
	local common one other label
	{ job a 10 && job b 20; } | report >pair.json
	while IFS='|' read -r common one other label; do
		# Together, and then each alone.
		jq ".jobs[0].\"job options\" = {$common, $one} | .jobs[1].\"job options\" = {$common, $other} |
			., (.jobs += [.jobs[0]] | .jobs[1].groupid = 1 | .jobs[2].groupid = 2)" -c pair.json | split -l 1
		imports "$load 2 1 30" xaa
		imports "$load 1 1 10, $load-on-$label 1 1 20, $load 1 1 10" xab
		has stderr 'are no repeats of those on other targets'
	done <<-'END'
		ioengine: "libaio"|filename: "/dev/sdb"|filename: "/dev/sdc"|sdc
		filename: "data"|directory: "/mnt/ssd"|directory: "/mnt/hdd/"|mnt_hdd
		size: "1g"|opendir: "/a"|opendir: "/b"|b
		size: "1g"|filename_format: "/a/$jobnum"|filename_format: "/b/$jobnum"|b
		read_iolog: "log"|replay_redirect: "/dev/sdb"|replay_redirect: "/dev/sdc"|sdc
		ioengine: "rbd", pool: "p"|rbdname: "x"|rbdname: "y"|p_y
		ioengine: "rbd", rbdname: "x"|pool: "ssd"|pool: "hdd"|hdd_x
		ioengine: "rados"|pool: "ssd"|pool: "hdd"|hdd
		ioengine: "http", filename: "/b/o"|http_host: "one"|http_host: "two"|two_b
		ioengine: "nfs"|nfs_url: "nfs://h/a"|nfs_url: "nfs://h/b"|nfs_h_b
		ioengine: "gfapi_async", brick: "h"|volume: "a"|volume: "b"|h_b
		ioengine: "libhdfs", namenode: "h"|hdfsdirectory: "/a"|hdfsdirectory: "/b"|h_b
		ioengine: "dfs", pool: "p"|cont: "a"|cont: "b"|p_b
		ioengine: "libiscsi"|filename: "iscsi\\://h/iqn/0"|filename: "iscsi\\://h/iqn/1"|iscsi_h_iqn_1
		ioengine: "nbd"|uri: "nbd+unix:///?socket=/a"|uri: "nbd+unix:///?socket=/b"|nbd+unix_socket_b
		ioengine: "xnvme", filename: "0000\\:01\\:00.0"|xnvme_dev_nsid: "1"|xnvme_dev_nsid: "2"|2_0000_01_00_0
		ioengine: "libblkio"|libblkio_path: "/dev/ng0n1"|libblkio_path: "/dev/ng1n1"|ng1n1
		ioengine: "/opt/spdk_bdev"|filename: "Nvme0n1"|filename: "Nvme1n1"|Nvme1n1
		ioengine: "net", port: "9"|hostname: "a"|hostname: "b"|b_9
	END
	holds stdout '[.points[].repeat] == [1, 1, 2]'
}

counting() {
	local options wanted
	while IFS='|' read -r options wanted; do
		on 40 "numjobs: \"4\", $options" '.job_runtime *= 4' | report >r.json
		imports "randread-4k-d8-$wanted 1 40" r.json
	done <<-'END'
		directory: "/a"|j4 1
		directory: "/a:/b", filename: "f"|j2 2
		directory: "/a:/b:/c:/d:/e"|j1 4
		filename: "/a/f:/a//f:/a/./f"|j4 1
		filename_format: "/dev/nvme$jobnumn1"|j1 4
		filename_format: "/a/f.$jobnum"|j4 1
	END
	{ on 10 '' '.jobname = "/dev/sdb"' && on 20 '' '.jobname = "/dev/sdc"'; } | report >named.json
	imports "$load 2 1 30" named.json
}

# drives FILE LETTER...: one job on each drive, of 10 IOPS.
drives() {
	local letter
	for letter in "${@:2}"; do on 10 "filename: \"/dev/sd$letter\""; done | report >"$1"
}

series() {
	drives 1.json b && drives 2.json b c && drives 3.json d e f
	imports "$load 1 1 10, $load 2 1 20, $load 3 1 30" [123].json
	[ ! -s stderr ]
	drives x1.json x && drives x2.json x y
	imports "$load 1 1 10, $load-on-sdx 2 1 20, $load-on-sdx 1 1 10, $load 2 1 20" 1.json x2.json x1.json 2.json
	imports "$load 1 1 10, $load 1 1 10" 1.json x1.json --same-targets
	# One at a time, as all at once.
	for file in 1 x1 x2 2; do rigfit import $file.json -o later --json; done
	holds stdout '[.points[] | "\(.workload | ltrimstr($w)) \(.repeat)"] == [" 1", "-on-sdx 1", "-on-sdx 1", " 1"]' --arg w $load
	rigfit fit later
	rigfit export later --all -o all.csv
	imports "$load 1 1 10, $load-on-sdx 1 1 10, $load-on-sdx 2 1 20, $load 2 1 20" all.csv
}

members() {
	drives b.json b && drives c.json c && drives both.json b c
	imports "$load 1 1 10, $load 1 1 10, $load 2 1 20" b.json c.json both.json
	has stderr 'runs on different targets are taken as repeats'
	on 10 'filename: "/mnt/a"' | report >a.json
	on 20 'filename: "/mnt/b"' | report >b.json
	imports "$load 1 1 10, $load 1 1 20" a.json b.json
	has stderr 'runs on different targets are taken as repeats'
}

hosts() {
	local client='.client_stats = .jobs | del(.jobs)'
	on 10 'filename: "/dev/sdb"' '.hostname = "x"' | report "$client" >x.json
	on 20 'filename: "/dev/sdb"' '.hostname = "y"' | report "$client" >y.json
	imports "$load 1 1 10, $load-on-y_sdb 1 1 20" x.json y.json
	{ on 10 '' '.hostname = "x"' && on 20 '' '.hostname = "y"'; } | report "$client"' |
		."global options" |= [. + {hostname: "x", filename: "/dev/a"}, . + {hostname: "y", filename: "/dev/b:/dev/c"}]' >both.json
	imports 'randread-4k-d8-j0.6667 3 1 30' both.json
	holds stdout '.points[0].targets == ["x:/dev/a", "y:/dev/b", "y:/dev/c"]'
}

disks() {
	local disk
	for disk in sdb sdc; do
		{ text_report randread 9000 0 && echo "  $disk: ios=9/0, merge=0/0, ticks=9/0, in_queue=9, util=99.00%"; } >$disk.txt
		terse_row a 9000 0 100 '' ";$disk;9;0;0;0;9;0;9;99.00%" >$disk.terse
	done
	imports "$load 1 1 9000, $load-on-sdc 1 1 9000" sd?.txt
	imports 'a-read-4k-d1-j1 1 1 9000, a-read-4k-d1-j1-on-sdc 1 1 9000' sd?.terse
	{
		text_heading ssd randread 0 && text_heading hdd randread 1
		text_job ssd 9000 0 0 && text_job hdd 8000 0 1
		echo 'Run status group 0 (all jobs):'
	} >pools.txt
	imports "$load 1 1 9000, $load 1 1 8000" pools.txt
	has stderr 'text does not say whether they had the same target'
}

secrets() {
	{
		on 1 'ioengine: "http", http_host: "me:HUSH@h", http_pass: "HUSH", http_s3_key: "HUSH", http_s3_keyid: "HUSH"'
		on 2 'ioengine: "libiscsi", filename: "iscsi\\://me%HUSH@h/iqn/0?target_password=HUSH"'
		on 3 'ioengine: "nbd", uri: "nbds://me:HUSH/HUSH@h/x?tls-psk-file=HUSH"'
		on 4 'ioengine: "rbd", rbdname: "x", rbd_encryption_passphrase: "HUSH"'
		on 5 'ioengine: "spdk", filename: "trtype=tcp traddr=h psk=HUSH"'
		on 0 'ioengine: "nbd"'
	} | report >r.json
	echo 'fio: cannot open nbd://me:HUSH@h' >>r.json
	rigfit import r.json -o out --json
	holds stdout '.points[0].arrays == 5'
	lacks out/results.json HUSH
	lacks stderr HUSH
}

check 'each way to name a target counts arrays, and keeps rigs apart' every_engine
check 'folders and formats count as fio deals them to its jobs' counting
check 'a series over drives is one workload for each rig, in any order' series
check 'drives of one rig, and files of one folder, are repeats with a warning' members
check "a client's hosts are targets, each with its own options" hosts
check 'text and terse output go by the disks that fio saw' disks
check 'no password is stored or printed' secrets
done_testing

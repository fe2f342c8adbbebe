# shellcheck shell=bash
# The fast rig: hundreds of drives in a FUSE folder, with real fio on top. Source t/lib.sh first.

FASTRIG=${FASTRIG:-$ROOT/build/release/t/fast/fastrig}

# fast_start SEED: mounts ./drives until fast_stop, and writes the rig's rules to rules.json.
# Once it has stopped, late.json has the longest that it kept a request past its time.
fast_start() {
	[ -w /dev/fuse ] || skip 'the fast rig needs /dev/fuse'
	mkdir -p drives
	"$FASTRIG" rules "$1" >rules.json
	"$FASTRIG" mount "$1" drives >late.json &
	fast_pid=$!
	# Other work on the machine must not pass for the rig's own limits. Only root may do this.
	renice -n -15 -p "$fast_pid" "$BASHPID" &>/dev/null || true
	until [ -e drives/a0-01 ]; do
		kill -0 "$fast_pid" 2>/dev/null || skip 'the fast rig cannot be mounted here'
		sleep 0.02
	done
}

fast_stop() {
	kill "$fast_pid"
	wait "$fast_pid"
}

# fast_recipe SEED [SWEEP LINE...]: prints the recipe of the seed's lab.
fast_recipe() {
	"$FASTRIG" recipe "$1" drives
	printf '%s\n' 'repeats = 1' 'idle = 500ms' "${@:2}"
}

# fast_job CHAINS [OPTION...]: prints a job file for every drive of full enclosures.
fast_job() {
	local cards=(a b c d) card=0 length position drive
	printf '%s\n' '[global]' thread ioengine=libaio direct=1 norandommap time_based group_reporting allow_file_create=0
	jq -r '"rw=\(.rw)\nbs=\(.bs)\niodepth=\(.iodepth)"' rules.json
	printf '%s\n' "${@:2}"
	for length in ${1//,/ }; do
		for ((position = 0; position < length; position++)); do
			for drive in drives/"${cards[card]}$position"-*; do
				printf '[%s]\nfilename=%s\n' "${drive#*/}" "$drive"
			done
		done
		card=$((card + 1))
	done
}

# fast_measure CHAINS SECONDS: prints the IOPS that bare fio gets, by the requests that end in so
# many seconds from the middle of its log. fio's own rate counts the time in which queues fill and drain.
fast_measure() {
	fast_job "$1" "runtime=$(($2 + 1))" write_lat_log=bare log_unix_epoch=1 per_job_logs=0 >bare.fio
	rm -f bare_*.log
	timeout 120 fio bare.fio >bare.txt
	sort -n bare_lat.log | awk -F , -v seconds="$2" 'NR == 1 { from = $1 + 600 }
		$1 >= from && $1 < from + 1000 * seconds { ended++ } END { print ended / seconds }'
}

#!/bin/bash
# The grid's code on real files.
. "$(dirname "$0")/lib.sh"

# 3+2x4+1 in blocks of 1k: 25 shards, 9 stripes, and any 5 may be lost.
encoded() {
	seq 1000000 | head -c 100001 >file
	rigfit protect encode file -o s --shape 3+2x4+1 --block-size 1k
	cp -r s pristine
}

# spoil SHARD OFFSET
spoil() {
	printf '\377\376' | dd of="s/$1.shard" bs=1 seek="$2" conv=notrunc status=none
}

comes_back() {
	rigfit protect decode s -o back --force
	cmp file back
	rigfit protect repair s
	diff -r -x '*.foreign' s pristine
	rigfit protect verify s
}

every_length() {
	for bytes in 0 1 63 64 767 768 769 12287 12288 12289 24576 50000; do
		seq 100000 | head -c $bytes >file
		rigfit protect encode file -o "s$bytes" --shape 3+2x4+1 --block-size 1k --threads 3
		rm "s$bytes"/0-*.shard
		rigfit protect decode "s$bytes" -o - --threads 3
		cmp file stdout
	done
}

the_usual_shape_through_a_pipe() {
	seq 1500000 | tee file | "$RIGFIT" protect encode - -o s --json >encoded.json
	holds encoded.json ".shards == 576 and .stripes == 2 and .file_bytes == $(wc -c <file)"
	rm s/*-03.shard s/*-30.shard s/0[01]-07.shard
	rigfit protect decode s -o back
	cmp file back
}

finds_each_kind_of_damage() {
	encoded
	rigfit protect encode file -o other --shape 3+2x4+1 --block-size 1k
	rm s/0-0.shard
	truncate -s 5000 s/1-1.shard
	spoil 2-2 3000
	spoil 3-3 20
	echo more >>s/0-1.shard
	mv s/4-4.shard swap && mv s/4-0.shard s/4-4.shard && mv swap s/4-0.shard
	cp other/0-3.shard s
	rigfit_exits 3 protect verify s --json
	holds stdout '.repairable and (.damaged | map({(.shard[:3]): .state}) | add) == {"0-0": "missing", "1-1": "cut",
		"2-2": "corrupt", "3-3": "corrupt", "0-1": "corrupt", "4-4": "swapped", "4-0": "swapped", "0-3": "foreign"}'
	comes_back
	cmp other/0-3.shard s/0-3.shard.foreign
}

blocks_out_of_place() {
	encoded
	dd if=pristine/0-0.shard of=s/0-0.shard bs=1 skip=88 seek=1120 count=1032 conv=notrunc status=none
	dd if=pristine/0-0.shard of=s/1-0.shard bs=1 skip=88 seek=88 count=1032 conv=notrunc status=none
	rigfit_exits 3 protect verify s --json
	holds stdout '.damaged | map(.bad_blocks) == [1, 1]'
	comes_back
}

damage_in_every_shard() {
	encoded
	for x in 0 1 2 3 4; do
		for y in 0 1 2 3 4; do spoil $x-$y $((100 + x * 1032)); done
	done
	comes_back
	for shard in s/*; do mv "$shard" "s/was-${shard#s/}"; done
	rigfit protect decode s -o renamed
	cmp file renamed
}

unsolvable() {
	encoded
	rm s/[012]-0.shard s/[01]-3.shard s/4-4.shard
	spoil 2-3 5000
	cp -r s before
	echo old >back
	rigfit_exits 3 protect decode s -o back --force --json
	holds stdout '(.repairable | not) and .lost_stripes == 1 and ([.damaged[] | select(.repairable)] | length) == 1'
	[ "$(cat back)" = old ]
	rigfit_exits 3 protect decode s -o -
	[ ! -s stdout ]
	rigfit_exits 3 protect repair s
	has stdout 'Data is lost'
	diff -r s before
	[ -z "$(find . -name '*.tmp')" ]
}

beyond_single_lines() {
	seq 30000 >file
	rigfit protect encode file -o s --shape 6+2x3+2 --block-size 1k
	cp -r s pristine
	rm s/{0-[123],1-[234],2-[013],3-[024],4-0,5-1,6-[014]}.shard
	comes_back
	rigfit protect encode file -o wide --shape 10+6
	rm wide/0[013579].shard
	rigfit protect decode wide -o -
	cmp file stdout
}

# Stripe 4 starts at byte 4 x 12,288, and its cells 0-2 of rows 0 and 3 are lost.
salvages() {
	encoded
	rm s/[012]-0.shard s/[01]-3.shard
	spoil 2-3 5000
	rigfit_exits 3 protect decode s -o back --salvage --json
	holds stdout '.holes == [{offset: 49152, bytes: 3072}, {offset: 58368, bytes: 3072}]'
	cp file wanted
	for block in 48 57; do dd if=/dev/zero of=wanted bs=1k seek=$block count=3 conv=notrunc status=none; done
	cmp back wanted
	rigfit_exits 3 protect decode s -o - --salvage
	cmp stdout wanted
	has stderr 'hole: 3072 bytes from offset 58368'
	truncate -s $((88 + 2 * 1032)) s/*
	truncate -s 24576 wanted && truncate -s 100001 wanted
	rigfit_exits 3 protect decode s -o back --salvage --force
	has stdout 'hole: 75425 bytes from offset 24576'
	cmp back wanted
	rigfit_exits 3 protect decode s -o - --salvage
	cmp stdout wanted
	rigfit protect decode pristine -o - --salvage
	cmp stdout file
}

clears_what_a_kill_left() {
	mkfifo pipe
	"$RIGFIT" protect encode pipe -o s --shape 3+2x4+1 &
	exec 9>pipe
	until [ "$(compgen -G 's/*.tmp' | wc -l)" = 25 ]; do sleep 0.05; done
	rigfit protect encode /dev/null -o s --shape 1+1
	[ "$(compgen -G 's/*.tmp' | wc -l)" = 25 ]
	kill -9 $!
	wait $! || true
	rm s/*.shard
	encoded
	[ -z "$(find . -name '*.tmp')" ]
	# A repair that was cut short has the only copy of six cells.
	for shard in s/[012]-[01].shard; do mv "$shard" "$shard.rigfit-7.tmp"; done
	touch back.rigfit-7.tmp back.2024.tmp
	comes_back
	[ "$(find . -name '*.tmp')" = ./back.2024.tmp ]
}

repairs_through_links() {
	encoded
	mkdir disk && mv s/0-0.shard disk && ln -s ../disk/0-0.shard s
	spoil 0-0 500
	comes_back
	[ -L s/0-0.shard ]
}

full_disk() {
	encoded
	rm s/0-0.shard
	cp -r s before
	(
		ulimit -f 4
		rigfit_exits 1 protect encode file -o more --shape 3+2x4+1
		rigfit_exits 1 protect repair s
	)
	[ -z "$(ls more)" ]
	diff -r s before
}

refusals() {
	encoded
	refuses 'already holds shards' protect encode file -o s
	refuses '--force replaces it' protect decode s -o file
	refuses 'at most 252 data cells' protect encode file -o t --shape 253+4
	refuses 'at most 255 data cells' protect encode file -o t --shape 300+2
	refuses 'limit of 16384 shards' protect encode file -o t --shape 200+2x200+2
	refuses 'multiple of 64' protect encode file -o t --block-size 100
	refuses 'cannot read absent' protect encode absent -o t
	[ ! -e t ]
	refuses 'no shard with a readable header' protect verify .
	refuses 'verify takes no --shape' protect verify s --shape 1+1
	refuses 'did you mean "repair"?' protect repare s
	rigfit protect encode file -o a --shape 1+1
	rigfit protect encode stderr -o b --shape 1+1
	cp b/1.shard a
	refuses 'as many shards of one file as of another' protect decode a -o back
}

bench() {
	rigfit protect bench --shape 4+2 --block-size 4k --threads 3 --runtime 10ms --json
	holds stdout '(.runs | map(.threads)) == [1, 2, 3] and all(.runs[]; .encode_bytes_per_s > 0 and .repair_bytes_per_s > 0)'
}

check 'a file of any length comes back' every_length
check 'the usual shape survives two columns and more, from a pipe' the_usual_shape_through_a_pipe
check 'finds and mends missing, cut, corrupt, swapped and foreign shards' finds_each_kind_of_damage
check 'a whole block in the wrong place is found' blocks_out_of_place
check 'survives damage in every shard, and every name changed' damage_in_every_shard
check 'an unsolvable loss is reported, and nothing is written' unsolvable
check 'solves what stalls every line, and lines of many parities' beyond_single_lines
check 'salvages what survives, and lists the holes' salvages
check 'clears the drafts of a killed run, and no others' clears_what_a_kill_left
check 'repairs a linked shard where it lives' repairs_through_links
check 'a full disk leaves things as they were' full_disk
check 'refuses what would lose data, or is beyond the field' refusals
check 'times each number of threads' bench
done_testing

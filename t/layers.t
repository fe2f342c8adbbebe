#!/bin/bash
# The check of the layering, on a small tree with planted faults.
. "$(dirname "$0")/lib.sh"

# module PATH [LINE...]: defines a function named after it, and has the lines before that.
module() {
	mkdir -p "${1%/*}" "objects/${1%/*}"
	echo "void ${1##*/}(void);" >"$1.h"
	printf '%s\n' "${@:2}" "void ${1##*/}(void) {}" >"$1.c"
	cc -w -I. -c -o "objects/$1.o" "$1.c"
}

sound_tree() {
	printf '%s\n' base 'model/fit base' 'model/predict base model/*' >table
	module base/pool
	module model/fit/curve '#include "base/pool.h"'
	module model/predict/answer '#include "model/fit/curve.h"'
	"$ROOT/scripts/layers.sh" table objects
}

complains() {
	if "$ROOT/scripts/layers.sh" table objects 2>faults; then return 1; fi
	grep -E "$1" faults
}

backwards() {
	sound_tree
	module model/fit/dae '#include "model/predict/answer.h"'
	complains 'model/fit/dae uses model/predict/answer, but model/fit may not use model/predict'
	sed -i 's|^model/fit.*|& model/*|' table
	complains 'model/fit may not use model/predict'
}

circle_of_includes() {
	sound_tree
	module model/fit/dae '#include "model/fit/curve.h"'
	module model/fit/cpu '#include "model/fit/dae.h"'
	module model/fit/curve '#include "model/fit/cpu.h"'
	complains 'a circle:( model/fit/(dae|cpu|curve)){3}$'
}

circle_of_calls() {
	sound_tree
	module model/fit/dae 'void curve(void); void first(void) { curve(); }'
	module model/fit/curve 'void dae(void); void second(void) { dae(); }'
	complains 'a circle:( model/fit/(dae|curve)){2}$'
}

heaps_and_strays() {
	sound_tree
	for n in $(seq 15); do module "base/more$n"; done
	module model/new/thing 'int flags = 0; /* O_WRONLY */'
	complains 'base has 16 modules'
	has faults 'model/new is not in table'
	has faults 'model/new/thing.c:1 opens a path for writing'
}

check 'refuses a use of a later folder' backwards
check 'refuses a circle of includes' circle_of_includes
check 'refuses a circle of calls that no include shows' circle_of_calls
check 'refuses a crowded folder, an unlisted one, and a write from the wrong one' heaps_and_strays
done_testing

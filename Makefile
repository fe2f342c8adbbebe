# make              builds ./rigfit
# make demo         profiles this machine's storage through scratch files
# make test         runs the tests; with SANITIZE=1, under ASan and UBSan
# make lint         clang-format, clang-tidy, shellcheck, and the compiler's strictest warnings
# make virtual-rig  rehearses a profile of 12 md arrays in QEMU
# make test-rig     runs the long tests on that rig
# make paper        sets rigfit's figures beside the paper's
# make bench        runs the benchmarks
# Each installs the Debian packages that it lacks.

CFLAGS ?= -O2 -g
JOBS ?= $(shell nproc)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wwrite-strings
LANGUAGE := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I.
# At its default depth the analyzer alone would take five minutes.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=40000
LIBRARIES := -lgsl -lgslcblas -ljansson -linih -lsmartcols -lblkid -lmount -lhwloc -larchive -lcsv -lz \
	-lzstd -lisal $(if $(filter x86_64 i%86,$(shell uname -m)),-lcpuid) -lm -pthread

ifdef SANITIZE
BUILD := build/sanitize
PROGRAM := $(BUILD)/rigfit
override CFLAGS += -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
else
BUILD := build/release
PROGRAM := rigfit
endif

LAYERS := base model model/raid model/grid model/trace model/cache model/fabric formats \
	formats/trace collectors harness protect plots cli
SOURCES := $(wildcard $(LAYERS:%=%/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
CORE := $(filter-out $(BUILD)/cli/%,$(OBJECTS))
TEST_SOURCES := $(wildcard t/unit/*.c t/perf/*.c)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%.t,$(wildcard t/unit/*.c))
BENCH_TOOLS := $(patsubst %.c,$(BUILD)/%,$(wildcard t/perf/*.c))
C_FILES := $(SOURCES) $(TEST_SOURCES) $(wildcard $(LAYERS:%=%/*.h) t/unit/*.h)
SCRIPTS := .ci/run $(wildcard scripts/*.sh t/*.sh t/*.t t/*/*.sh t/rig/*.t)
TESTS ?= $(UNIT_TESTS) $(wildcard t/*.t)
SUBMAKE = $(MAKE) --no-print-directory -j$(JOBS)

.PHONY: all demo test test-rig virtual-rig rig-image paper lint format bench clean
.SECONDARY:
.DELETE_ON_ERROR:

all:
	@scripts/packages.sh build
	@$(SUBMAKE) -s $(PROGRAM)

$(PROGRAM): $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/t/unit/%.t: $(BUILD)/t/unit/%.o $(CORE)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -lcmocka

$(BENCH_TOOLS): %: %.o $(CORE)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

demo:
	@scripts/packages.sh build run
	@$(SUBMAKE) -s $(PROGRAM)
	@rm -rf results/demo
	./$(PROGRAM) profile recipes/demo.ini -o results/demo
	@echo
	./$(PROGRAM) predict -p results/demo/profile.json --workload randwrite --chains 4,3,3
	@echo
	@echo "Open the report: $$PWD/results/demo/report.html"

test: rig-image
	@scripts/packages.sh build run test
	@$(SUBMAKE) -s $(PROGRAM) $(UNIT_TESTS)
	@RIGFIT="$$PWD/$(PROGRAM)" prove --exec '' $(PROVE_FLAGS) $(TESTS)

test-rig:
	@$(MAKE) --no-print-directory test TESTS='$(wildcard t/rig/*.t)'

virtual-rig: rig-image
	@scripts/packages.sh build run test
	@$(SUBMAKE) -s $(PROGRAM)
	@RIGFIT="$$PWD/$(PROGRAM)" t/rig/rehearse.sh results/virtual-rig

# The guest runs the host's own programs on Debian's x86-64 kernel. Elsewhere its tests skip.
rig-image:
	@if [ "$$(uname -m)" = x86_64 ] && [ "$$(. /etc/os-release; echo "$$ID")" = debian ]; then \
		scripts/packages.sh rig && $(SUBMAKE) -s build/rig/initramfs; fi

build/rig/initramfs: t/rig/image.sh t/rig/init.sh
	t/rig/image.sh $(@D)

lint:
	@scripts/packages.sh build test lint
	@clang-format --dry-run --Werror $(C_FILES)
	@shellcheck -x $(SCRIPTS)
	@$(SUBMAKE) -sk $(SOURCES:%.c=build/lint/%.strict) $(SOURCES:%.c=build/lint/%.tidy) \
		$(TEST_SOURCES:%.c=build/lint/%.tidy)

build/lint/%.strict: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) -Werror -O2 -MMD -MP -MT '$@ $(@:.strict=.tidy)' -c -o $@ $<

build/lint/%.tidy: %.c .clang-tidy
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(LANGUAGE) $(ANALYZER) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

paper:
	@scripts/packages.sh build test
	@$(SUBMAKE) -s $(PROGRAM)
	@scripts/paper.sh

format:
	@clang-format -i $(C_FILES)

bench:
	@scripts/packages.sh build run test bench
	@$(SUBMAKE) -s $(PROGRAM) $(BENCH_TOOLS)
	@for benchmark in t/perf/*.sh; do RIGFIT="$$PWD/$(PROGRAM)" "$$benchmark" || exit; done

clean:
	rm -rf build rigfit

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d build/lint/*/*.d build/lint/*/*/*.d)

# make              builds ./rigfit
# make demo         profiles this machine's storage through scratch files
# make test         runs the tests; with SANITIZE=1, under ASan and UBSan
# make lint         clang-format, clang-tidy, shellcheck, and the compiler's strictest warnings
# make virtual-rig  rehearses a profile of 12 md arrays in QEMU
# make test-rig     runs the long tests on that rig
# make paper        sets rigfit's figures beside the paper's
# make bench        runs the benchmarks
# make fuzz         fuzzes each parser for FUZZ_SECONDS
# make install      into PREFIX, under DESTDIR; make uninstall undoes it
# make deb          builds a Debian package in build/
# Each installs the Debian packages that it lacks.

CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 600
JOBS ?= $(shell nproc)
PROVE_FLAGS ?= -j$(JOBS)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wwrite-strings
LANGUAGE := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I.
# At its default depth the analyzer alone would take five minutes.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=40000
LIBRARIES := -lgsl -lgslcblas -ljansson -linih -lsmartcols -lblkid -lmount -lhwloc -larchive -lcsv -lz \
	-lzstd -lisal $(if $(filter x86_64 i%86,$(shell uname -m)),-lcpuid) -lm -pthread

ifdef FUZZ
BUILD := build/fuzz
PROGRAM := $(BUILD)/rigfit
CC := clang
override CFLAGS += -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all
else ifdef SANITIZE
BUILD := build/sanitize
PROGRAM := $(BUILD)/rigfit
override CFLAGS += -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
else
BUILD := build/release
PROGRAM := rigfit
endif

LAYERS := base model formats collectors harness protect plots cli
FOLDERS := $(LAYERS) $(patsubst %/,%,$(wildcard $(LAYERS:%=%/*/)))
SOURCES := $(wildcard $(FOLDERS:%=%/*.c))
OBJECTS := $(SOURCES:%.c=$(BUILD)/%.o)
CORE := $(filter-out $(BUILD)/cli/%,$(OBJECTS))
TEST_SOURCES := $(wildcard t/unit/*.c t/perf/*.c t/fuzz/*.c t/tools/*.c t/fast/*.c)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%.t,$(wildcard t/unit/*.c))
BENCH_TOOLS := $(patsubst %.c,$(BUILD)/%,$(wildcard t/perf/*.c))
TEST_TOOLS := $(patsubst %.c,$(BUILD)/%,$(wildcard t/tools/*.c))
FAST_RIG := $(BUILD)/t/fast/fastrig
FAST_REPLAY := $(patsubst %,$(BUILD)/t/fast/%.o,rules queues replay arrays lab)
C_FILES := $(SOURCES) $(TEST_SOURCES) $(wildcard $(FOLDERS:%=%/*.h) t/*/*.h)
SCRIPTS := .ci/run $(wildcard scripts/*.sh t/*.sh t/*.t t/*/*.sh t/rig/*.t) scripts/rigfit.bash
TESTS ?= $(UNIT_TESTS) $(wildcard t/*.t)
SUBMAKE = $(MAKE) --no-print-directory -j$(JOBS)

.PHONY: all demo test test-rig virtual-rig rig-image paper lint format bench fuzz man \
	install uninstall deb clean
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

$(BUILD)/t/unit/parsers.t: $(BUILD)/t/fuzz/targets.o
$(BUILD)/t/unit/network.t $(BUILD)/t/unit/latency.t $(BUILD)/t/unit/buying.t: $(FAST_REPLAY)

$(BUILD)/fuzzer: $(BUILD)/t/fuzz/fuzzer.o $(BUILD)/t/fuzz/targets.o $(CORE)
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(BENCH_TOOLS) $(TEST_TOOLS): %: %.o $(CORE)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(FAST_RIG): $(FAST_RIG).o $(BUILD)/t/fast/mount.o $(FAST_REPLAY) $(CORE)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES) -lfuse3

demo:
	@scripts/packages.sh build run
	@$(SUBMAKE) -s $(PROGRAM)
	@rm -rf results/demo
	./$(PROGRAM) profile demo -o results/demo
	@echo
	./$(PROGRAM) predict -p results/demo/profile.json --workload randwrite --chains 4,3,3
	@echo
	@echo "Open the report: $$PWD/results/demo/report.html"

test: rig-image
	@scripts/packages.sh build run test man pages
	@$(SUBMAKE) -s $(PROGRAM) $(UNIT_TESTS) $(TEST_TOOLS) $(FAST_RIG)
	@RIGFIT="$$PWD/$(PROGRAM)" TOOLS="$$PWD/$(BUILD)/t/tools" FASTRIG="$$PWD/$(FAST_RIG)" \
		prove --exec '' $(PROVE_FLAGS) $(TESTS)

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
	@$(SUBMAKE) -sk $(SOURCES:%.c=build/lint/%.o) $(SOURCES:%.c=build/lint/%.tidy) \
		$(TEST_SOURCES:%.c=build/lint/%.tidy)
	@scripts/layers.sh scripts/layers.txt build/lint

build/lint/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) -Werror -O2 -MMD -MP -MT '$@ $(@:.o=.tidy)' -c -o $@ $<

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
	@$(SUBMAKE) -s $(PROGRAM) $(BENCH_TOOLS) $(FAST_RIG)
	@scripts/bench.sh

fuzz:
	@scripts/packages.sh build fuzz
	@$(SUBMAKE) -s FUZZ=1 build/fuzz/fuzzer
	@scripts/fuzz.sh $(FUZZ_SECONDS) $(JOBS) $(PARSERS)

man: all
	@scripts/packages.sh man
	@scripts/man.sh ./$(PROGRAM) $(BUILD)/man

SHARE = $(DESTDIR)$(PREFIX)/share

install: man
	install -D $(PROGRAM) "$(DESTDIR)$(PREFIX)/bin/rigfit"
	install -Dm644 -t "$(SHARE)/rigfit/recipes" recipes/*
	install -Dm644 -t "$(SHARE)/rigfit/reference" results/reference/*.json
	install -Dm644 results/reference/README.md "$(SHARE)/doc/rigfit/reference.md"
	install -Dm644 -t "$(SHARE)/rigfit/schemas" docs/schemas/*
	install -Dm644 -t "$(SHARE)/doc/rigfit" README.md
	install -Dm644 -t "$(SHARE)/doc/rigfit/docs" docs/*.md
	install -Dm644 -t "$(SHARE)/doc/rigfit/docs/images" docs/images/*
	install -Dm644 -t "$(SHARE)/man/man1" $(BUILD)/man/*.1
	install -Dm644 -t "$(SHARE)/man/man5" $(BUILD)/man/*.5
	install -Dm644 scripts/rigfit.bash "$(SHARE)/bash-completion/completions/rigfit"

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/rigfit" "$(SHARE)/bash-completion/completions/rigfit" \
		"$(SHARE)/man/man1/rigfit.1" "$(SHARE)/man/man5/rigfit-recipe.5" \
		"$(SHARE)/man/man5/rigfit-formats.5"
	rm -rf "$(SHARE)/rigfit" "$(SHARE)/doc/rigfit"

# From a copy, since a package's build starts by cleaning its tree.
deb:
	@scripts/packages.sh build man deb
	@rm -rf build/deb && mkdir -p build/deb/rigfit
	@cp -R --parents Makefile README.md debian docs recipes results/reference scripts \
		$(LAYERS) build/deb/rigfit
	cd build/deb/rigfit && env -u MAKEFLAGS dpkg-buildpackage --no-sign --build=binary
	lintian --fail-on error,warning build/deb/*.changes
	@ls build/deb/rigfit_*.deb

clean:
	rm -rf build rigfit

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d build/lint/*/*.d build/lint/*/*/*.d)

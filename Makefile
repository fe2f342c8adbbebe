# make              builds ./rigfit
# make demo         profiles this machine's storage through scratch files
# make test         runs the tests; with SANITIZE=1, under ASan and UBSan
# make test-slow    runs the tests on the virtual rig, the fast rig and random fio jobs
# make lint         clang-format, clang-tidy, shellcheck, and the compiler's strictest warnings
# make virtual-rig  rehearses a profile of 12 md arrays in QEMU
# make test-rig     runs the long tests on that rig
# make paper        sets rigfit's figures beside the paper's
# make bench        runs the benchmarks
# make fuzz         fuzzes each parser for FUZZ_SECONDS
# make install      into PREFIX, under DESTDIR; make uninstall undoes it
# make dist         builds an archive that runs on any x86-64 Linux, in build/
# make deb, rpm     build a package there
# make test-cross   runs the unit tests of an aarch64 build under qemu-user
# Each says what it lacks, and installs it where there is apt; PACKAGES=no stops that.
# WITHOUT='isal cpuid csv' leaves optional libraries out, and BUILD=build/NAME keeps a build apart.

CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
FUZZ_SECONDS ?= 600
JOBS ?= $(shell nproc)
# Most tests wait more than they work.
PROVE_FLAGS ?= -j$(shell echo $$((3 * $(JOBS))))
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wwrite-strings
LANGUAGE := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I.
# At its default depth the analyzer alone would take five minutes.
ANALYZER := -Xclang -analyzer-config -Xclang max-nodes=40000

ifdef BUILD
PROGRAM := $(BUILD)/rigfit
else ifdef FUZZ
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

FEATURES := $(shell WITHOUT='$(WITHOUT)' scripts/features.sh $(CC) $(CPPFLAGS) $(LDFLAGS))
DEFINES := $(addprefix -DHAVE_,$(shell echo $(FEATURES) | tr a-z A-Z))
LIBRARIES := -lgsl -lgslcblas -ljansson -lsmartcols -lblkid -lmount -lhwloc -larchive -lz -lzstd \
	$(FEATURES:%=-l%) -lm -pthread
# Objects are remade when a library comes or goes.
STAMP := $(BUILD)/features$(subst $() ,,$(FEATURES:%=-%))
VERSION := $(shell sed -n '1s/.*(\(.*\)).*/\1/p' debian/changelog)
export CC CPPFLAGS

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
C_FILES := $(SOURCES) packaging/launcher.c $(TEST_SOURCES) $(wildcard $(FOLDERS:%=%/*.h) t/*/*.h)
SCRIPTS := .ci/run $(wildcard t/bin/* scripts/*.sh packaging/*.sh t/*.sh t/*.t t/*/*.sh t/rig/*.t) scripts/rigfit.bash
SLOW_TESTS := t/rig.t t/fast.t t/import_live.t
TESTS ?= $(UNIT_TESTS) $(filter-out $(SLOW_TESTS) $(BUT),$(wildcard t/*.t))
SUBMAKE = $(MAKE) --no-print-directory -j$(JOBS)

.PHONY: all demo test test-slow test-rig virtual-rig rig-image paper lint format bench fuzz man \
	install uninstall deb rpm dist test-cross test-unit clean
.SECONDARY:
.PHONY: $(if $(wildcard $(STAMP)),,$(STAMP))
.DELETE_ON_ERROR:

all:
	@scripts/packages.sh build extra
	@$(SUBMAKE) -s $(PROGRAM)

$(PROGRAM): $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARIES)

$(STAMP):
	@mkdir -p $(@D) && rm -f $(@D)/features* && touch $@

$(BUILD)/%.o: %.c Makefile $(STAMP)
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(DEFINES) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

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
	@scripts/packages.sh build extra run
	@$(SUBMAKE) -s $(PROGRAM)
	@rm -rf results/demo
	./$(PROGRAM) profile demo -o results/demo
	@echo
	./$(PROGRAM) predict -p results/demo --workload randwrite --arrays 6 >results/demo/answer.txt
	@printf '%s\n' '' 'The answer, for random writes to six scratch files on this machine:'
	@grep -E '^(IOPS|Bottleneck|Latency) ' results/demo/answer.txt
	@printf '%s\n' '' 'Next:' '  open results/demo/report.html' \
		'  ./rigfit predict -p example -w randread --chains 4,3,3   # a simulated SAS lab' \
		'  read docs/walkthrough.md, which goes from your own lab to a purchase' 

test:
	@scripts/packages.sh build extra run test pages
	@$(SUBMAKE) -s $(PROGRAM) $(UNIT_TESTS) $(TEST_TOOLS) $(FAST_RIG)
	@RIGFIT="$$PWD/$(PROGRAM)" TOOLS="$$PWD/$(BUILD)/t/tools" FASTRIG="$$PWD/$(FAST_RIG)" \
		t/prove.sh $(PROVE_FLAGS) $(TESTS)

test-slow: rig-image
	@$(MAKE) --no-print-directory test TESTS='$(SLOW_TESTS)'

test-rig: rig-image
	@$(MAKE) --no-print-directory test TESTS='$(wildcard t/rig/*.t)'

test-unit: $(UNIT_TESTS)
	@prove --exec '$(EMULATOR)' $(PROVE_FLAGS) $^

ARM_ROOT := $(CURDIR)/build/arm64-root
test-cross:
	@scripts/packages.sh test cross
	@[ -e "$(ARM_ROOT)/ready" ] || scripts/arm64-root.sh "$(ARM_ROOT)"
	@$(SUBMAKE) -s BUILD=build/arm64 CC='aarch64-linux-gnu-gcc --sysroot=$(ARM_ROOT)' \
		EMULATOR='qemu-aarch64 -L $(ARM_ROOT)' build/arm64/rigfit test-unit

virtual-rig: rig-image
	@scripts/packages.sh build extra run test
	@$(SUBMAKE) -s $(PROGRAM)
	@RIGFIT="$$PWD/$(PROGRAM)" t/rig/rehearse.sh results/virtual-rig

# The guest runs the host's own programs on Debian's x86-64 kernel. Elsewhere its tests skip.
rig-image:
	@if [ "$$(uname -m)" = x86_64 ] && [ "$$(. /etc/os-release; echo "$$ID")" = debian ]; then \
		scripts/packages.sh rig && $(SUBMAKE) -s build/rig/initramfs; fi

build/rig/initramfs: t/rig/image.sh t/rig/init.sh
	t/rig/image.sh $(@D)

lint:
	@scripts/packages.sh build extra test lint
	@clang-format --dry-run --Werror $(C_FILES)
	@shellcheck -x $(SCRIPTS)
	@$(CC) $(LANGUAGE) $(WARNINGS) -Werror -fsyntax-only packaging/launcher.c $$(grep -l HAVE_ $(SOURCES))
	@$(SUBMAKE) -sk build/lint/packaging/launcher.tidy $(SOURCES:%.c=build/lint/%.o) $(SOURCES:%.c=build/lint/%.tidy) \
		$(TEST_SOURCES:%.c=build/lint/%.tidy)
	@scripts/layers.sh scripts/layers.txt build/lint

build/lint/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(DEFINES) $(WARNINGS) -Werror -O2 -MMD -MP -MT '$@ $(@:.o=.tidy)' -c -o $@ $<

build/lint/%.tidy: %.c .clang-tidy
	@mkdir -p $(@D)
	clang-tidy --quiet $< -- $(LANGUAGE) $(DEFINES) $(ANALYZER) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@touch $@

paper:
	@scripts/packages.sh build extra test
	@$(SUBMAKE) -s $(PROGRAM)
	@scripts/paper.sh

format:
	@clang-format -i $(C_FILES)

bench:
	@scripts/packages.sh build extra run test bench
	@$(SUBMAKE) -s $(PROGRAM) $(BENCH_TOOLS) $(FAST_RIG)
	@scripts/bench.sh

fuzz:
	@scripts/packages.sh build extra fuzz
	@$(SUBMAKE) -s FUZZ=1 build/fuzz/fuzzer
	@scripts/fuzz.sh $(FUZZ_SECONDS) $(JOBS) $(PARSERS)

man: all
	@if command -v lowdown >/dev/null; then scripts/man.sh ./$(PROGRAM) $(BUILD)/man; else \
		echo 'There is no lowdown, so no man pages are made. --help and docs/ have the same text.'; fi

SHARE = $(DESTDIR)$(PREFIX)/share

install: man
	install -D $(PROGRAM) "$(DESTDIR)$(PREFIX)/bin/rigfit"
	install -Dm644 -t "$(SHARE)/rigfit/recipes" recipes/*
	install -Dm644 -t "$(SHARE)/rigfit/reference" results/reference/*.json
	install -Dm644 results/reference/README.md "$(SHARE)/doc/rigfit/reference.md"
	install -Dm644 -t "$(SHARE)/rigfit/schemas" docs/schemas/*
	install -Dm644 -t "$(SHARE)/doc/rigfit" README.md LICENSE NOTICE
	install -Dm644 -t "$(SHARE)/doc/rigfit/docs" docs/*.md
	install -Dm644 -t "$(SHARE)/doc/rigfit/docs/images" docs/images/*
	[ ! -d $(BUILD)/man ] || install -Dm644 -t "$(SHARE)/man/man1" $(BUILD)/man/*.1
	[ ! -d $(BUILD)/man ] || install -Dm644 -t "$(SHARE)/man/man5" $(BUILD)/man/*.5
	install -Dm644 scripts/rigfit.bash "$(SHARE)/bash-completion/completions/rigfit"

uninstall:
	rm -f "$(DESTDIR)$(PREFIX)/bin/rigfit" "$(SHARE)/bash-completion/completions/rigfit" \
		"$(SHARE)/man/man1/rigfit.1" "$(SHARE)/man/man5/rigfit-recipe.5" \
		"$(SHARE)/man/man5/rigfit-formats.5"
	rm -rf "$(SHARE)/rigfit" "$(SHARE)/doc/rigfit"

SOURCE_ARCHIVE := build/rigfit-$(VERSION).tar.gz
.PHONY: $(SOURCE_ARCHIVE)
$(SOURCE_ARCHIVE):
	@mkdir -p build
	@tar -czf $@ --owner=0 --group=0 --transform 's|^|rigfit-$(VERSION)/|S' Makefile README.md LICENSE \
		NOTICE debian docs packaging recipes results/reference scripts t $(LAYERS)

# From a copy, since a package's build starts by cleaning its tree.
deb: $(SOURCE_ARCHIVE)
	@scripts/packages.sh build extra deb
	@rm -rf build/deb && mkdir -p build/deb && tar -xf $< -C build/deb
	@. /etc/os-release && sed -i "1s/unstable/$${UBUNTU_CODENAME:-unstable}/" build/deb/*/debian/changelog
	cd build/deb/rigfit-$(VERSION) && env -u MAKEFLAGS dpkg-buildpackage --no-sign --build=binary
	lintian --fail-on error,warning build/deb/*.changes
	lintian --profile ubuntu --fail-on error,warning build/deb/*.deb
	@ls build/deb/rigfit_*.deb

# Where rpm is not the system's own, it cannot see what is installed.
rpm: $(SOURCE_ARCHIVE)
	@scripts/packages.sh build extra rpm
	env -u MAKEFLAGS rpmbuild --quiet -ba packaging/rigfit.spec --define "_topdir $$PWD/build/rpm" \
		--define "_sourcedir $$PWD/build" $$(rpm -q rpm >/dev/null 2>&1 || echo --nodeps)
	@ls build/rpm/RPMS/*/rigfit-$(VERSION)*.rpm

DIST := rigfit-$(VERSION)-linux-$(shell uname -m)
dist: $(SOURCE_ARCHIVE)
	@rm -rf build/dist
	@$(SUBMAKE) -s install DESTDIR=build/dist/ PREFIX=$(DIST)
	@$(CC) $(LANGUAGE) $(WARNINGS) -O2 -static -o build/dist/launcher packaging/launcher.c
	@packaging/dist.sh build/dist/$(DIST) build/dist/launcher
	@cp $< build/dist/$(DIST)/share/doc/rigfit/rigfit-source.tar.gz
	@tar -c --owner=0 --group=0 -C build/dist $(DIST) | gzip -3 >build/$(DIST).tar.gz
	@ls build/$(DIST).tar.gz

clean:
	rm -rf build rigfit

-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d build/lint/*/*.d build/lint/*/*/*.d)

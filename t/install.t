#!/bin/bash
# `make install`, and what comes with the program.
. "$(dirname "$0")/lib.sh"

ROOT_DIR="$WORK/a stage"
USR=$ROOT_DIR/opt/rigfit

in_checkout() {
	make_in_checkout "$@" DESTDIR="$ROOT_DIR" PREFIX=/opt/rigfit
}

finds_shipped_files_by_name() {
	in_checkout install
	RIGFIT=$USR/bin/rigfit
	rigfit run demo --dry-run --json
	holds stdout '.points | length == 24'
	rigfit predict -p paper -w randwrite --chains 4,3,3 --json
	holds stdout '.iops | near(350784; 1e-6)'
	refuses "$USR/share/rigfit/recipes/nvme.ini is an example" run nvme --destroy-data
	quick_recipe 'repeats = 1' >demo.ini
	rigfit run demo --dry-run --json
	holds stdout '.points | length == 2'
}

man_pages_have_every_flag_and_key() {
	command -v lowdown >/dev/null || skip 'there is no lowdown'
	for page in "$USR"/share/man/man?/*; do
		groff -t -man -ww -Tutf8 -P-cbou -rLL=900n "$page" >"${page##*/}" 2>warnings
		[ ! -s warnings ] || { cat warnings && false; }
	done
	awk '$1 == "flag" && $3 ~ /^--/ { print "rigfit.1", $3 } $1 == "recipe" { print "rigfit-recipe.5", $3 }' \
		"$ROOT/t/fixtures/interface.txt" | sort -u | while read -r page word; do has "$page" "$word"; done
	has rigfit-formats.5 chassis_iops
}

completes_commands_and_flags() {
	# shellcheck source=scripts/rigfit.bash
	. "$USR/share/bash-completion/completions/rigfit"
	COMP_WORDS=(rigfit pr) COMP_CWORD=1
	_rigfit "$RIGFIT" pr rigfit
	[ "${COMPREPLY[*]}" = 'profile predict protect' ]
	COMP_WORDS=(rigfit run --des) COMP_CWORD=2
	_rigfit "$RIGFIT" --des run
	[ "${COMPREPLY[*]}" = '--destroy-data --destroy-remote-data' ]
	COMP_WORDS=(rigfit run few) COMP_CWORD=2
	touch few.txt
	_rigfit "$USR/bin/rigfit" few run
	[ "${COMPREPLY[*]}" = 'few-ssds few.txt' ]
}

uninstalls() {
	in_checkout uninstall
	[ -z "$(find "$ROOT_DIR" -type f)" ]
}

package_has_the_programs_version() {
	[ "$("$RIGFIT" --version)" = "$(sed -n '1s/ (\(.*\)).*/ \1/p' "$ROOT/debian/changelog")" ]
	[ "$("$RIGFIT" --version)" = "rigfit $(awk '/^Version:/ { print $2 }' "$ROOT/packaging/rigfit.spec")" ]
}

# In a root that has fio, the libraries that it needs, and no shell or gnuplot.
the_archive_runs_alone() {
	unshare -m true || skip 'a root of its own takes root'
	[ -z "$LDFLAGS" ] || skip "the archive takes only the system's own libraries"
	make_in_checkout dist
	mkdir -p root/{proc,sys,dev,tmp,"my files"}
	tar -xf "$ROOT"/build/rigfit-*-linux-*.tar.gz -C 'root/my files' --strip-components=1
	{ echo "$REAL_FIO" && ldd "$REAL_FIO" | grep -o '/[^ ]*'; } | xargs cp -L --parents -t root
	quick_recipe | iconv -t UTF-16 >root/tmp/r.ini
	chmod -R a+rX root && chmod 1777 root/tmp
	inside() {
		unshare -m sh -c 'for folder in proc sys dev; do mount --rbind /$folder root/$folder; done
			exec chroot --userspec=65534:65534 root "/my files/bin/rigfit" "$@"' - "$@" >stdout 2>stderr
	}
	inside profile /tmp/r.ini -o /tmp/out
	has stderr 'there is no report'
	inside predict -p /tmp/out --arrays 2 --json
	holds stdout '.iops > 0'
	inside predict -p paper -w randwrite --chains 4,3,3 --json
	holds stdout '.iops | near(350784; 1e-6)'
	rigfit report root/tmp/out -o report.html
	has report.html '<svg'
	grep -q '^gsl' 'root/my files/share/doc/rigfit/licenses/SOURCES'
}

names_packages_in_the_systems_terms() {
	mkdir bin
	ln -s "$(command -v dirname)" "$(command -v uname)" "$(command -v id)" bin
	for manager in dnf:'dnf install.* gsl-devel' apt-get:'apt-get install.* libgsl-dev'; do
		printf '#!/bin/sh\n: >%q\n' "$PWD/ran" >"bin/${manager%%:*}" && chmod +x bin/*[ft]
		status=0
		PATH=$PWD/bin CC=false PACKAGES=no "$ROOT/scripts/packages.sh" build 2>stderr || status=$?
		[ $status = 1 ]
		grep -q "${manager#*:}" stderr
	done
	[ ! -e ran ]
}

colours_only_a_terminal() {
	on_terminal() {
		env TERM=xterm NO_COLOR="$1" RIGFIT="$RIGFIT" script -qc '"$RIGFIT" nonsense' /dev/null >"$2"
	}
	on_terminal '' coloured
	has coloured $'\e[1;31mrigfit:'
	on_terminal 1 plain
	has plain 'rigfit: unknown command'
	lacks plain $'\e'
	rigfit_exits 2 nonsense
	lacks stderr $'\e'
}

check "the installed program finds its recipes and profile by name" finds_shipped_files_by_name
check "the man pages have every flag and recipe key" man_pages_have_every_flag_and_key
check "bash completes commands and flags" completes_commands_and_flags
check "uninstall leaves no file" uninstalls
check "the package has the program's version" package_has_the_programs_version
check "the archive profiles and predicts in a bare root, unprivileged" the_archive_runs_alone
check "missing packages are named in the system's terms" names_packages_in_the_systems_terms
check "colours only a terminal, and obeys NO_COLOR" colours_only_a_terminal
done_testing

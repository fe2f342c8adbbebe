#!/bin/bash
# fio's output inside a log, or inside another tool's JSON.
. "$(dirname "$0")/lib.sh"
. "$(dirname "$0")/import_lib.sh"

declare -A wanted=([json]='randread-4k-d8-j1 1 1 9000' [txt]='randrw70-4k-d8-j1 1 1 10000' [terse]='a-read-4k-d1-j1 1 1 9000')

reports() {
	job a 9000 | report >r.json
	text_report randrw 7000 3000 >r.txt
	terse_row a 9000 0 100 >r.terse
}

prefixes() {
	local prefix form
	reports
	while read -r prefix; do
		for form in json txt terse; do
			awk "{ print $prefix \$0 }" r.$form | sed 's/ *$//' >log
			imports "${wanted[$form]}" log
		done
	done <<-'END'
		"> "
		">> "
		"+"
		"[pod/fio-1/main] "
		NR ":"
		NR * 7 "\t"
		"2026-03-01T10:00:00." 3 ^ (NR % 9) "Z "
		sprintf("[%8.2f] ", 4 ^ (NR % 11))
		sprintf("Mar %2d 23:59:59 lab fio[41]: ", 9 + (NR > 6))
		"10:00:" NR ",5 " (NR % 2 ? "INFO |" : "DEBUG|") " [stdout] "
		"\033[36mfio_1  |\033[0m "
		"[job 7] " NR "s "
	END
	sed 's/^3;fio-3.33/12:00:02 2/; s/;1.0%;4.0%/'"$(terse_rates 0 0)"'&/' r.terse >second
	imports "${wanted[terse]}" second
}

some_lines() {
	reports
	{ echo 'You wrote:' && sed 's/^/> /' r.txt && echo 'I get this:' && text_report randrw 5600 2400; } >mail
	imports "${wanted[txt]}, randrw70-4k-d8-j1 1 1 8000" mail
	{ echo '10:00:00 Starting the test' && sed '3s/^/,/; s/^/10:00:01 /' r.json; } >broken
	refuses 'broken: holds no whole fio JSON report' import broken -o other
}

interleaved() {
	local form
	reports
	job a 4000 | report >s.json
	text_report randrw 5600 2400 >s.txt
	terse_row a 8000 0 100 >s.terse
	for form in json:4000 txt:8000 terse:8000; do
		paste -d '\n' <(sed 's/^/[pod-1] /' "r.${form%:*}") <(sed 's/^/[pod-2] /' "s.${form%:*}") >log
		imports "${wanted[${form%:*}]}, ${wanted[${form%:*}]%% *}-on-pod-2 1 1 ${form#*:}" log
		has stderr 'if they ran at the same time, their rates add up'
	done
}

objects() {
	local wrapper
	reports
	for wrapper in '[{name: "x", Raw: {result: .}}]' '{jobs: [{id: 1, output: .}]}' '{fact: ., stdout: tojson}' \
		'{reports: [(.timestamp_ms -= 30000 | .jobs[0].read |= (.runtime /= 2 | .io_bytes /= 2)), .]}'; do
		jq "$wrapper" r.json >wrapped.json
		imports "${wanted[json]}" wrapped.json
		[ ! -s stderr ]
	done
	jq '{r: .}' r.json | sed 's/^/10:00:00 /' >log
	imports "${wanted[json]}" log
}

strings() {
	local wrapper form
	reports
	while read -r wrapper; do
		for form in json txt terse; do
			jq -Rsr "rtrimstr(\"\\n\") | $wrapper" r.$form >wrapped
			imports "${wanted[$form]}" wrapped
			lacks stderr 'several outputs'
		done
	done <<-'END'
		{cmd: ["fio", "a.fio"], stdout: ., stdout_lines: split("\n"), stderr: ""}
		{stdout_lines: split("\n")}
		"ok: [lab] => " + ({msg: .} | tojson)
		split("\n")[] | {log: (. + "\n"), stream: "stdout"} | tojson
		{outer: ({inner: .} | tojson)}
		{log: (split("\n") | map("10:00:00 " + .) | join("\n"))}
	END
	head -n 6 r.txt | jq -Rs '{stdout: .}' >cut.json
	refuses 'cut.json (the text in line 2):5: the report is cut short' import cut.json -o other
}

side_by_side() {
	local both='randread-4k-d8-j1 1 1 9000, randread-4k-d8-j1 1 1 9500'
	job a 9000 | report >x.json
	job a 9500 | report >y.json
	jq -s '{x: .[0], y: .[1]}' x.json y.json >objects.json
	jq -s 'map({stdout: tojson})' x.json y.json >strings.json
	for file in objects.json strings.json; do
		imports "$both" $file
		has stderr 'several outputs'
	done
	cat x.json y.json >bare.json
	imports "$both" bare.json
}

check 'a prefix on every line, of any width, in every form' prefixes
check 'a prefix on some lines only' some_lines
check 'the lines of two pods, in turn' interleaved
check "a report as an object in another tool's JSON" objects
check 'a report as strings in it' strings
check 'reports that end together are not interim ones' side_by_side
done_testing

#!/usr/bin/env bash
# Runs each fuzz target in turn, for the given time. Minimising is cut short: it
# would use up that time wherever coverage varies with scheduling.
set -euo pipefail
cd "$(dirname "$0")/.."

failed=0
while read -r package target; do
	echo "== $package $target"
	go test -run '^$' -fuzz "^$target\$" -fuzztime "${1:-5m}" -fuzzminimizetime 1x "$package" </dev/null | tail -n 20 || failed=1
done < <(go test -list '^Fuzz' ./... | awk '
	/^Fuzz/ { targets[n++] = $1 }
	/^ok/   { for (i = 0; i < n; i++) print $2, targets[i]; n = 0 }')
exit "$failed"

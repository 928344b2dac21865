#!/usr/bin/env bash
# Makes a stand-in for the golang image out of the local Go toolchain, for a
# Docker engine that can pull nothing. It holds Go, a shell, and the project's
# modules, so a build needs no network either. Linux only.
#
#   scripts/builder-image.sh NAME
set -euo pipefail
cd "$(dirname "$0")/.."

name=${1:?usage: scripts/builder-image.sh NAME}
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
mkdir -p "$root"/{bin,tmp,modules,usr/local/go}

for program in /bin/sh /bin/mkdir; do
	cp -L "$program" "$root/bin/"
	for library in $(ldd "$program" | grep -o '/[^ ]*'); do
		cp -L --parents "$library" "$root"
	done
done

tar -C "$(go env GOROOT)" -ch --mode u+w --exclude testdata --exclude '*_test.go' --exclude src/cmd bin pkg src lib go.env VERSION |
	tar -C "$root/usr/local/go" -x

# The module cache is laid out as a module proxy is.
cache=$(go env GOMODCACHE)/cache/download
archives=$(go mod download -json | sed -n 's|^\t"Zip": "'"$cache"'/\(.*\)",$|\1|p')
(cd "$cache" && { find . -name '*.mod' -o -name '*.info' && echo "$archives"; } | tar -cT -) | tar -C "$root/modules" -x

tar -C "$root" -c . | docker import --change "LABEL edgesim.builder=$name" \
	--change 'ENV PATH=/usr/local/go/bin:/bin HOME=/tmp GOPROXY=file:///modules GOSUMDB=off GOTOOLCHAIN=local' - "$name"

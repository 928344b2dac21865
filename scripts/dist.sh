#!/usr/bin/env bash
# Builds release archives and their checksums.
#
#   scripts/dist.sh VERSION
#
# PLATFORMS narrows the list, and DIST names another folder than dist/.
set -euo pipefail
cd "$(dirname "$0")/.."

version=${1:?usage: scripts/dist.sh VERSION}
platforms=${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}
mkdir -p "${DIST:=dist}"
dist=$(cd "$DIST" && pwd)
rm -f "$dist"/edgesim_*.tar.gz "$dist"/edgesim_*.zip "$dist/SHA256SUMS"
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

# Prints the licence of Go and of each module that is linked in for this platform.
licences() {
	local module dir file
	while read -r module dir; do
		for file in "$dir"/{LICEN[CS]E,COPYING,NOTICE}*; do
			[[ -f $file ]] || continue
			printf '==== %s: %s\n\n%s\n\n' "$module" "${file##*/}" "$(cat "$file")"
		done
	done < <(
		echo "go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/edgesim | sort -u
	)
}

for platform in $platforms; do
	export CGO_ENABLED=0 GOOS=${platform%/*} GOARCH=${platform#*/}
	name=edgesim_${version}_${GOOS}_${GOARCH}
	echo "$name"
	mkdir "$stage/$name"
	go build -trimpath -ldflags "-s -w -X main.release=$version" -o "$stage/$name/" ./cmd/edgesim
	cp -R LICENSE NOTICE README.md docs "$stage/$name"
	licences >"$stage/$name/THIRD_PARTY_LICENSES"
	if [[ $GOOS == windows ]]; then
		(cd "$stage" && zip -qr "$dist/$name.zip" "$name")
	else
		tar -C "$stage" -czf "$dist/$name.tar.gz" "$name"
	fi
done

cd "$dist"
if command -v sha256sum >/dev/null; then
	sha256sum edgesim_* >SHA256SUMS
else
	shasum -a 256 edgesim_* >SHA256SUMS
fi

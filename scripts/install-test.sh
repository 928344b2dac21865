#!/usr/bin/env bash
# Installs edgesim as users do, from an archive and by go install, and checks that
# each binary serves, fills an order and passes its scenarios outside the checkout.
# go install takes what is committed.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
module=github.com/edgesim/edgesim
work=$(mktemp -d)
server=
cleanup() {
	[[ -z $server ]] || kill "$server" 2>/dev/null || true
	chmod -R u+w "$work"
	rm -rf "$work"
}
trap cleanup EXIT

fail() {
	echo "FAIL: $*" >&2
	exit 1
}

check() {
	local edgesim=$1 version=$2 fix http
	cd "$(mktemp -d "$work/run.XXXXXX")"
	[[ $("$edgesim" version) == "edgesim $version "* ]] || fail "$edgesim does not call itself $version"
	"$edgesim" serve --fix 127.0.0.1:0 --http 127.0.0.1:0 >card 2>log &
	server=$!
	for _ in {1..300}; do
		grep -qs 'Try an order' card && break
		sleep 0.1
	done
	fix=$(awk '$1 == "FIX" { print $2 }' card)
	http=$(awk '$1 == "HTTP" { print $2 }' card)
	[[ -n $fix ]] || fail "no connection card: $(cat log)"
	curl -fsS --noproxy '*' "$http/healthz" >/dev/null
	[[ $(curl -fsS --noproxy '*' "$http/") == *'<html'* ]] || fail "no console"
	"$edgesim" send --fix "$fix" buy 100 AAPL >reports
	grep -qi fill reports || fail "the first order did not fill: $(cat reports)"
	kill -TERM "$server"
	wait "$server" || fail "the server did not stop cleanly: $(cat log)"
	server=
	"$edgesim" scenario run >scenarios || fail "$(tail -n 40 scenarios)"
	echo "ok: it serves and fills; scenarios: $(tail -n 1 scenarios)"
}

echo "From an archive"
PLATFORMS="$(go env GOOS)/$(go env GOARCH)" DIST="$work/dist" "$checkout/scripts/dist.sh" v0.0.1
(cd "$work/dist" && sha256sum --check --quiet SHA256SUMS && tar -xzf edgesim_*.tar.gz)
check "$work"/dist/edgesim_*/edgesim v0.0.1

echo "By go install"
git init --quiet --bare "$work/origin.git"
git -C "$work/origin.git" fetch --quiet --depth 1 "file://$checkout" HEAD
git -C "$work/origin.git" tag v0.0.2 FETCH_HEAD
# git is told that the module's URL means that repository. The made-up version
# goes into a module cache of its own, which the real one supplies with the rest.
GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)" \
	GOMODCACHE="$work/modules" GOBIN="$work/bin" GOPRIVATE=$module GONOPROXY=$module GOSUMDB=off \
	GIT_ALLOW_PROTOCOL=file GIT_CONFIG_COUNT=1 \
	GIT_CONFIG_KEY_0="url.file://$work/origin.git.insteadOf" GIT_CONFIG_VALUE_0="https://$module" \
	CGO_ENABLED=0 go install -trimpath "$module/cmd/edgesim@v0.0.2" 2>"$work/install.log" ||
	fail "$(cat "$work/install.log")"
check "$work/bin/edgesim" v0.0.2

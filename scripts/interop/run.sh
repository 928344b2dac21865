#!/usr/bin/env bash
# Builds edgesim and the QuickFIX C++ client beside this script, and runs one
# against the other in FIX 4.2 and 4.4. The client uses the dictionary and the
# settings that edgesim prints. It needs g++ and Debian's libquickfix-dev.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
exchange=

finish() {
  local status=$?
  [[ -z $exchange ]] || kill "$exchange" 2>/dev/null || true
  if ((status == 0)); then
    rm -rf "$work"
  else
    echo "interop failed; the logs of both sides are in $work" >&2
  fi
}
trap finish EXIT

build() {
  if ! g++ -std=c++14 -E -x c++ - <<<'#include <quickfix/Application.h>' &>/dev/null; then
    echo "interop needs g++ and QuickFIX: apt-get install g++ libquickfix-dev" >&2
    exit 1
  fi
  (cd "$here/../.." && go build -o "$work/edgesim" ./cmd/edgesim)
  g++ -std=c++14 -Wall -Wextra -Werror -o "$work/interop" "$here/main.cpp" -lquickfix -pthread
}

# start FOLDER COMMAND... runs an exchange there, and reads its ports from what it prints.
start() {
  mkdir "$work/$1"
  cd "$work/$1"
  : >exchange.out
  "$work/edgesim" "${@:2}" --fix 127.0.0.1:0 --http 127.0.0.1:0 >exchange.out 2>exchange.log &
  exchange=$!
  for _ in {1..600}; do
    fix=$(sed -n 's/^ *FIX  *\(127\.0\.0\.1:[0-9]*\).*/\1/p' exchange.out)
    http=$(sed -n 's|.*http://127\.0\.0\.1:\([0-9]*\).*|\1|p' exchange.out | sed -n 1p)
    [[ -n $fix && -n $http ]] && return
    kill -0 "$exchange" 2>/dev/null || break
    sleep 0.1
  done
  cat exchange.log >&2
  exit 1
}

# client VERSION JOB [FLAG...] passes the flags to client-settings.
client() {
  echo "FIX $1: $2"
  "$work/edgesim" dictionary "$1" >dictionary.xml
  "$work/edgesim" client-settings cpp --fix "$fix" --fix-version "$1" --dictionary dictionary.xml --sender CPP "${@:3}" >client.cfg
  "$work/interop" "$2" client.cfg "$http"
}

trade() {
  start "trade-$1" serve --feed quiet --clock manual --data ""
  client "$1" stocks
  client "$1" options --market CBOE
  kill "$exchange"
  wait "$exchange"
  exchange=
}

certify() {
  local status=0
  start "certify-$1" certify --unattended --suite session --report report
  client "$1" certify --heartbeat 5
  wait "$exchange" || status=$?
  exchange=
  if ((status == 0)); then grep ' passed, ' exchange.out; else cat exchange.out; fi
  return "$status"
}

build
for version in 4.2 4.4; do
  trade "$version"
  certify "$version"
done
echo "interop passed"

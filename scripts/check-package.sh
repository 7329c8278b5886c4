#!/usr/bin/env bash
# Installs the package outside the checkout, from `npm pack` and from a git URL, and uses all that it offers.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset XRUN_ROOT
PATH=./node_modules/.bin:$PATH

check() {
  mkdir "$work/$1" && cd "$work/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --silent --no-audit --no-fund "$2" typescript vitest@4
  cp "$checkout"/scripts/package-user/* .

  xrun --help | grep -c Examples >/dev/null
  xrun --demo | grep -c XENIX >/dev/null
  xtool cc -o hello hello.c
  test "$(xrun ./hello)" = 'hello, 1.414'
  tsc --noEmit --strict --module nodenext --target es2022 --skipLibCheck user.test.ts
  vitest run --reporter=dot >vitest.log 2>&1 || { cat vitest.log; exit 1; }
  echo "the package works from $1"
}

cd "$checkout"
check tarball "$work/$(npm pack --silent --pack-destination "$work" | tail -n 1)"
check git "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"

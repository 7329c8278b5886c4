#!/usr/bin/env bash
# check-package.sh [FOLDER...]: installs the package outside the checkout, from `npm pack` and from a git URL,
# and uses all that it offers. Each FOLDER holds another `node`, which then runs the same install.
# The last must be one that vitest 5 runs on.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset XRUN_ROOT
PATH=./node_modules/.bin:$PATH

install() {
  mkdir "$work/$1" && cd "$work/$1"
  shift
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --loglevel=error --no-audit --no-fund typescript @types/node@22 "$@" >/dev/null
  cp "$checkout"/scripts/package-user/* "$checkout/fixtures/command/box" .
}

count_caches() { find node_modules/xrun/dist -name 'main.*.cache' | wc -l; }

use_commands() {
  local caches
  caches=$(count_caches)
  xrun --help | grep -c Examples >/dev/null
  # This Node makes a code cache of its own, and then runs from it.
  for _ in 1 2; do xrun --demo | grep -c XENIX >/dev/null; done
  test "$(count_caches)" = $((caches + 1))
  xtool cc -o hello hello.c
  test "$(xrun ./hello)" = 'hello, 1.414'
  node library.mjs
}

use_vitest() {
  local strictly=(tsc --noEmit --strict --module nodenext --target es2022 --types node user.test.ts)
  "${strictly[@]}" --skipLibCheck
  # Other packages' declarations have faults of their own, but ours may have none, nor clash with vitest's.
  "${strictly[@]}" >types.log || true
  if grep -E '^node_modules/xrun/|TS2428|TS2320' types.log; then exit 1; fi
  vitest run --reporter=dot >vitest.log 2>&1 || { cat vitest.log; exit 1; }
}

version() { node -p "require('./node_modules/$1/package.json').version"; }

use_all() {
  use_commands
  use_vitest
  echo "the package works from $1 on Node $(node -v), with vitest $(version vitest) and memfs $(version memfs)"
}

cd "$checkout"
tarball=$work/$(npm pack --silent --pack-destination "$work" | tail -n 1)

install git "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)" vitest@4 memfs@4
use_all git

install oldest "$tarball" vitest@3.0.0 memfs@3.5.3
test "$(count_caches)" = 0
use_all 'the tarball'
installed=$PWD
(cd "$checkout" && XRUN_INSTALLED_IN=$installed npx vitest run test/web/bundlers.test.ts --reporter=verbose)

for folder in "$@"; do
  test -x "$folder/node"
  PATH=$folder:$PATH use_commands
  echo "the same install works on Node $("$folder/node" -v)"
done

if [ $# -gt 0 ]; then
  PATH=${!#}:$PATH
  install newest "$tarball" vitest@5 memfs@4.17.0
  use_all 'the tarball'
fi

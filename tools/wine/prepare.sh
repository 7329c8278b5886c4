# Sourced by the scripts beside it, which run the real Windows build of Node under Wine. The first use
# puts Node, a Wine prefix and the Windows builds of our native packages in the user's cache folder.
# The host's / is drive Z:, and the current folder stays current.

node_version=${XRUN_WINE_NODE:-22.22.2}
native_packages=(@rolldown/binding-win32-x64-msvc @esbuild/win32-x64 @lydell/node-pty-win32-x64)

for need in wine ld; do
  command -v "$need" >/dev/null || {
    echo "$need is not installed. This needs Debian's wine, wine64 and binutils." >&2
    exit 125
  }
done

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/xrun-wine
node_exe=$("$checkout/tools/other-node" $node_version win-64)/node.exe
export WINEPREFIX=$cache/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml=' LANG=C.UTF-8
export NODE_PATH=Z:$cache/node_modules

make_prefix() {
  wineboot -i && winecfg -v win10 || return
  # Rust and Go programs take their random numbers from a library that Wine 8 lacks. This one
  # forwards the call to an older function that has the same arguments.
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$cache/random.def"
  [ -f "$library" ] || ld -m i386pep --dll -e 0 -o "$library" "$cache/random.def" || return
  touch "$WINEPREFIX/ready"
}

fetch_package() {
  local folder=$cache/node_modules/$1 version archive
  version=$(grep -A1 "\"node_modules/$1\": {" "$checkout/package-lock.json" | sed -n 's/.*"version": "\(.*\)",/\1/p')
  [ ! -f "$folder/ready-$version" ] || return 0
  rm -rf "$folder" && mkdir -p "$folder" && archive=$(cd "$folder" && npm pack --silent "$1@$version") &&
    tar xzf "$folder/$archive" --strip-components=1 -C "$folder" && mv "$folder/$archive" "$folder/ready-$version"
}

prepare() {
  [ -f "$WINEPREFIX/ready" ] || make_prefix || return
  for package in "${native_packages[@]}"; do fetch_package "$package" || return; done
}

mkdir -p "$cache"
{
  flock 9
  # Wine's server outlives this, and must not inherit the lock.
  prepare 9>&- </dev/null >"$cache/log" 2>&1 || {
    cat "$cache/log" >&2
    echo "cannot set up Node for Windows in $cache" >&2
    exit 125
  }
} 9>"$cache/lock"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

#!/usr/bin/env bash
# Runs Deno's Windows build under Wine, and checks that it gives the same bits as Linux does. Then it
# runs the library's tests there, or the arguments in their place. It needs root, npm, debootstrap and
# MinGW's gcc. Debian 12's Wine is too old, so Debian 13's is installed in a folder of its own.
# Set WINE_ROOT to keep that folder for the next run.
set -euo pipefail
# The mounts below belong to this script alone, and vanish with it.
[[ ${IN_NAMESPACE-} ]] || IN_NAMESPACE=1 exec unshare --mount "$0" "$@"
repo=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
root=${WINE_ROOT:-$work/root}

inside() {
  chroot "$root" env -i PATH=/usr/bin:/bin HOME=/root WINEDEBUG=-all NO_COLOR=1 \
    DENO_DIR=Z:/work/cache DENO_NO_UPDATE_CHECK=1 sh -c 'cd /work/project && exec "$@"' sh "$@"
}
finish() {
  inside wineserver --kill 2>/dev/null || :
  umount --quiet --recursive --lazy "$root"/{proc,dev,work} || :
  rm -rf --one-file-system "$work"
}
trap finish EXIT

[[ -d $root/usr/lib/wine ]] ||
  debootstrap --variant=minbase --include=wine,wine64 trixie "$root" >"$work/debootstrap.log"
mkdir -p "$root/work" "$work/shared/project"
mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
mount --bind "$work/shared" "$root/work"

cd "$work/shared"
npm pack --silent "@deno/win32-x64@$(deno eval 'console.log(Deno.version.deno)')" | xargs tar -xzf
cd project
git -C "$repo" ls-files -z --cached --others --exclude-standard | tar -C "$repo" --null -T - -c | tar -x
DENO_DIR=$work/shared/cache deno install --frozen --quiet
deno eval '(await import("./scripts/native_build.ts")).buildKernel({ compiler: "x86_64-w64-mingw32-gcc", os: "windows" })'
# Wine's services would hold a pipe open for ever, so they are started with none.
inside sh -c 'mkdir -p ~/.wine && wineserver --persistent && wineboot' </dev/null >"$work/boot.log" 2>&1

windows_deno() { inside wine /work/package/deno.exe "$@"; }
windows() { windows_deno run --quiet --cached-only -A cli/main.ts "$@"; }
linux() { deno run --quiet -RWE cli/main.ts "$@"; }
# same FLAGS: extracts on both systems, and verifies under Windows.
same() {
  echo "extract $*"
  linux extract source.bin --seed seed.bin --quiet "${@/#native/wasm}" >linux.key
  windows extract source.bin --seed seed.bin -o windows.key --report report.json --force "$@" 2>summary || { cat summary; exit 1; }
  cmp linux.key windows.key
  windows extract --seed seed.bin --quiet "$@" <source.bin | cmp linux.key -
  windows verify source.bin --plan report.json --seed seed.bin --extracted linux.key --sample 4 --quiet >/dev/null
}

windows_deno task --quiet demo </dev/null 2>&1 | tee demo.log | grep -Ex '[0-9a-f]{64}' || { cat demo.log; exit 1; }
head -c 1048576 /dev/urandom >source.bin
head -c 1048576 /dev/urandom >seed.bin
for kernel in wasm native; do
  same -n 2^18 --rate 0.5 -m 8192 --workers 2 --kernel $kernel
  grep '2 workers' summary
  same --stream --rate 0.5 --extractor toeplitz --workers 2 --kernel $kernel
  grep -iE "^Kernel +${kernel/wasm/WebAssembly}" summary
done

echo "A device, a closed pipe and a missing folder"
job=(--stream --rate 0.5 --extractor toeplitz --seed seed.bin)
windows extract source.bin "${job[@]}" -o NUL --quiet
head -c 32M /dev/urandom >long.bin
windows extract long.bin "${job[@]}" | head -c 100 >/dev/null
(windows extract source.bin "${job[@]}" -o missing/key.bin || :) 2>&1 | grep '[^.]\. Check that the folder exists'

(($#)) || set -- test -A --no-check --cached-only --parallel --reporter=dot tests/lib
windows_deno "$@" </dev/null 2>&1 | cat >tests.log || { cat tests.log; exit 1; }
tail -n 2 tests.log
echo "Everything works under Wine."

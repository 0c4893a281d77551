#!/usr/bin/env bash
# Installs the committed tree in a temporary folder, from a package and from a git URL. Each must give
# a command that extracts on workers, and a library that another Deno project imports with types.
# Then it does the same for the Python package.
set -euo pipefail
repo=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone -q "$repo" clone
(cd clone && npm pack --silent --pack-destination .. >/dev/null)
head -c 4096 /dev/urandom >source.bin

# try_command PATH
try_command() {
  rm -f seed.bin key.bin
  "$1" extract source.bin --rate 0.5 --new-seed seed.bin -o key.bin --workers 2 2>&1 | grep '2 workers'
  "$1" verify source.bin --rate 0.5 --seed seed.bin --extracted key.bin --quiet
}

# try_library SPECIFIER, in the present folder
try_library() {
  cat >use.ts <<TS
import { extract, makePlan, makeSeed, type Plan } from "$1";
const plan: Plan = makePlan({ inputBits: 8192, minEntropy: 4096, outputBits: 256 });
export const order: number = makePlan({ inputBits: 8192, minEntropy: 4096 }).design.order;
const source = crypto.getRandomValues(new Uint8Array(1024));
const key: Uint8Array = await extract(plan, source, makeSeed(plan), { workers: 2 });
if (key.length !== 32) throw new Error("wrong length");
// @ts-expect-error This is an error only if the types came along.
export const wrong = () => makePlan({ inputBits: "many", minEntropy: 1 });
TS
  deno check --quiet use.ts
  deno run --no-prompt use.ts
  deno run --allow-read use.ts
}

for from in "$work"/*.tgz "git+file://$repo"; do
  echo "npm install $from"
  project=$(mktemp -d -p "$work")
  cd "$project"
  echo '{"type": "module"}' >package.json
  npm install --silent "$from"
  try_library @trevisan/trevisan
  cd "$work"
  try_command "$project/node_modules/.bin/trevisan"
  # Without --install-links, npm leaves a global install from git as a link to a folder that it deletes.
  npm install --silent --global --install-links --prefix "$project/global" "$from"
  try_command "$project/global/bin/trevisan"
done

echo "deno task install from a clone"
(cd clone && DENO_INSTALL_ROOT=$work/deno deno task --quiet install) | grep "export PATH=\"$work/deno/bin:"
try_command deno/bin/trevisan
deno/bin/trevisan params -n 8192 --rate 0.5 --kernel native >/dev/null
(cd clone && CC=no-such-compiler DENO_INSTALL_ROOT=$work/plain deno task --quiet install) |
  grep 'Kernel: WebAssembly.*no C compiler'
(cd clone && DENO_INSTALL_ROOT=$work/plain deno task --quiet install --no-native) | grep 'Kernel: WebAssembly'
(plain/bin/trevisan params -n 8192 --rate 0.5 --kernel native || :) 2>&1 | grep 'not given permission'
mkdir linked
cd linked
echo '{"links": ["../clone"]}' >deno.json
try_library jsr:@trevisan/trevisan
cd "$work"

# Python's users have neither Node nor Deno, and pip fetches all that is needed.
mkdir bare
ln -s /usr/bin/* bare
rm -f bare/{node,nodejs,npm,npx,deno}
sdist=$work/$(cd clone/python && /usr/bin/python3 -Bc 'import build_backend, sys; print(build_backend.build_sdist(sys.argv[1]))' "$work")
for from in "$work/clone/python" "git+file://$repo#subdirectory=python" "$sdist"; do
  echo "pip install $from"
  venv=$(mktemp -d -p "$work" "with space.XXXX")
  /usr/bin/python3 -m venv "$venv"
  (
    export PATH=$work/bare
    DENO_DIR=$venv/build-cache "$venv/bin/pip" install --quiet "$from"
export DENO_DIR=$venv/cache
    try_command "$venv/bin/trevisan"
    "$venv/bin/trevisan" extract /dev/urandom --stream --rate 0.5 --extractor toeplitz --max-blocks 9000 \
      --new-seed "$venv/seed.bin" --kernel native --quiet | wc -c | grep -x 9072000
    "$venv/bin/trevisan" estimate source.bin --workers 2 --quiet 2>/dev/null | grep 'For extract'
    "$venv/bin/python" -c 'import os, trevisan; assert trevisan.extract(os.urandom(999), rate=0.5, output_bits=9).key.size == 9'
  )
done
echo "Every install works."

#!/bin/sh
// 2>/dev/null; command -v deno >/dev/null || { echo "error: trevisan runs on Deno 2.7 or later, which is not on the PATH; install it with: npm install --global deno" >&2; exit 127; }
// 2>/dev/null; exec deno run --no-config --node-modules-dir=manual -RWE --allow-sys=systemMemoryInfo "$0" "$@"
// The command in the npm package: the lines above are for the shell, and those below for Deno. npm links
// it from elsewhere, and Deno does not follow the link.
import { pathToFileURL } from "node:url";

const here = pathToFileURL(Deno.realPathSync(new URL(import.meta.url)));
await import(new URL("../dist/package/cli/main.js", here).href);

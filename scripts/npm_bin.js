#!/usr/bin/env -S deno run --no-config --node-modules-dir=manual -RWE --allow-sys=systemMemoryInfo
// The command in the npm package. npm links it from elsewhere, and Deno does not follow the link.
import { pathToFileURL } from "node:url";

const here = pathToFileURL(Deno.realPathSync(new URL(import.meta.url)));
await import(new URL("../dist/package/cli/main.js", here).href);

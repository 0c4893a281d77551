#!/usr/bin/env -S deno run --no-config --node-modules-dir=manual -RWE --allow-sys=systemMemoryInfo
// The command in the npm package. On Windows, npm turns the line above into a .cmd file. Elsewhere it links
// this file from another folder, and Deno does not follow the link.
import { pathToFileURL } from "node:url";

const here = pathToFileURL(Deno.realPathSync(new URL(import.meta.url)));
await import(new URL("../dist/package/cli/main.js", here).href);

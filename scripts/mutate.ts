/**
 * Mutation testing of the code behind the guarantees in docs/SECURITY.md. It makes one small change at a time
 * in a copy of the project, and prints each change that the tests do not notice. It takes about an hour.
 *
 *     deno run -A scripts/mutate.ts [PART OF A FILE'S NAME]...
 */
import { cpSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "./native_build.ts";

const BOUNDS = ["guarantees/bounds", "lib/extractors", "lib/plan", "lib/wide", "lib/vectors"];
const MARGINS = ["guarantees/margins", "guarantees/clearing", "lib/claim_check"];
const VERDICTS = ["guarantees/verdicts", "guarantees/randomness", "guarantees/clearing"];
const CLEARING = ["guarantees/clearing"];

/** Each file, the tests that should guard it with the quickest first, and which of its lines count. */
const TARGETS: [file: string, tests: string[], lines?: RegExp][] = [
  ...["bound", "error", "rsh", "wide", "xor", "lu"].map((
    name,
  ): [string, string[]] => [`construction/extractors/${name}`, BOUNDS]),
  ["construction/hashes/universal", ["guarantees/bounds", "lib/matrix_layouts", "lib/vectors"]],
  ["construction/designs/overlap", ["lib/designs", ...BOUNDS]],
  ...["checks", "assert_sound", "choose_rsh", "choose_universal", "choose_wide"].map((
    name,
  ): [string, string[]] => [`construction/plan/${name}`, [...BOUNDS, "lib/matrix_layouts"]]),
  ...["claim_check", "seed_check", "source_check", "check/block_codes", "check/ones"].map((
    name,
  ): [string, string[]] => [`guards/${name}`, MARGINS]),
  ["guards/check/span_codes", MARGINS, /_BITS|around|choices/],
  ["run/inputs/make_seed", ["guarantees/randomness"]],
  ...["sampling", "comparison", "verify_report"].map((
    name,
  ): [string, string[]] => [`verify/${name}`, VERDICTS]),
  ...["batcher", "many_blocks", "one_block", "one_pass"].map((
    name,
  ): [string, string[], RegExp] => [
    `run/work/${name}`,
    CLEARING,
    /wipe|release\(|\.fill\(0|\.clear\(/,
  ]),
];

const SWAPS: [RegExp, (found: string) => string][] = [
  [/ [<>]=? /g, (sign) => sign.includes("=") ? sign.replace("=", "") : `${sign.trimEnd()}= `],
  [/ [+-]=? /g, (sign) => sign.includes("+") ? sign.replace("+", "-") : sign.replace("-", "+")],
  [/ (&&|\|\|) /g, (sign) => sign === " && " ? " || " : " && "],
  [/ [=!]== /g, (sign) => sign === " === " ? " !== " : " === "],
  [/Math\.(ceil|floor)/g, (name) => name === "Math.ceil" ? "Math.floor" : "Math.ceil"],
  [/Math\.(max|min)/g, (name) => name === "Math.max" ? "Math.min" : "Math.max"],
  [/(?<![\w.[-])\d+(?![\w.\]])/g, (number) => String(Number(number) + 1)],
  [/\b(wipe|release)\b(?=[()])/g, () => "Boolean"],
  [/\.fill\(0/g, () => ".at(0"],
  [/\.clear\(/g, () => ".toString("],
];

/** Every text that differs from a file's in one place. Comments, imports and the insides of strings stay. */
function* mutants(text: string, counted = /./): Generator<{ text: string; change: string }> {
  const code = text.replace(
    /\/\*[^]*?\*\/|\/\/.*|"(\\.|[^"\\\n])*"|`[^`]*`/g,
    (part) => part.replace(/[^\n]/g, "_"),
  );
  const lines = text.split("\n");
  for (const [pattern, swap] of SWAPS) {
    for (const { 0: found, index } of code.matchAll(pattern)) {
      const number = code.slice(0, index).split("\n").length;
      const joinsStrings = found === " + " && (code[index - 1] === "_" || code[index + 3] === "_");
      if (joinsStrings || !counted.test(lines[number - 1])) continue;
      const changed = text.slice(0, index) + swap(found) + text.slice(index + found.length);
      yield { text: changed, change: `${number}: ${changed.split("\n")[number - 1].trim()}` };
    }
  }
}

async function passes(folder: string, tests: string[]): Promise<boolean> {
  for (const test of tests) {
    const args = ["test", "-A", "--no-check", "--fail-fast", `tests/${test}_test.ts`];
    const signal = AbortSignal.timeout(45_000);
    const command = new Deno.Command(Deno.execPath(), { args, cwd: folder, signal });
    if (!(await command.output()).success) return false;
  }
  return true;
}

const chosen = TARGETS.filter(([file]) =>
  Deno.args.length === 0 || Deno.args.some((part) => file.includes(part))
);
const jobs = chosen.flatMap(([file, tests, lines]) => {
  const path = `lib/${file}.ts`;
  const original = Deno.readTextFileSync(join(PROJECT, path));
  return [...mutants(original, lines)].map((mutant) => ({ ...mutant, path, original, tests }));
});
const total = jobs.length;
let survivors = 0;
console.log(`${total} mutants`);
await Promise.all(Array.from({ length: navigator.hardwareConcurrency }, async () => {
  const folder = Deno.makeTempDirSync();
  cpSync(PROJECT, folder, {
    recursive: true,
    filter: (path) => !/\.git$|node_modules$/.test(path),
  });
  if (!await passes(folder, [...new Set(chosen.flatMap(([, tests]) => tests))])) {
    throw new Error("the tests fail even without a change");
  }
  for (let job; (job = jobs.shift());) {
    Deno.writeTextFileSync(join(folder, job.path), job.text);
    if (await passes(folder, job.tests)) {
      survivors++;
      console.log(`${job.path}:${job.change}`);
    }
    Deno.writeTextFileSync(join(folder, job.path), job.original);
  }
  Deno.removeSync(folder, { recursive: true });
}));
console.log(`${survivors} of ${total} mutants survived`);

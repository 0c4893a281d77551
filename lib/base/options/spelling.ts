/**
 * How a message writes an option. Messages name options only through these functions, so that each user reads
 * the spelling that they would type: `--sample-bits 12`, `sampleBits: 12` or `sample_bits=12`.
 */
import type { AsyncLocalStorage } from "node:async_hooks";
import { type OptionName, OPTIONS } from "./table.ts";

/** The ways to write options. */
export const SPELLINGS = ["library", "flags", "python"] as const;
export type Spelling = typeof SPELLINGS[number];

/** It is made when a door first asks for a spelling. The library never does, so a page needs none. */
let scope: AsyncLocalStorage<Spelling> | undefined;

const current = (): Spelling => scope?.getStore() ?? "library";

/** Runs an action whose messages have a spelling, however long it takes. Other work keeps its own. */
export function withSpelling<Result>(spelling: Spelling, action: () => Result): Result {
  scope ??= new (globalThis.process.getBuiltinModule("node:async_hooks").AsyncLocalStorage)();
  return scope.run(spelling, action);
}

/** The one of some texts that suits the user. Python takes the library's, unless it has its own. */
export function forUser(texts: { flags: string; library: string; python?: string }): string {
  return texts[current()] ?? texts.library;
}

const wordsOf = (name: string, joint: string): string =>
  name.replace(/[A-Z]/g, (capital) => joint + capital.toLowerCase());

/** An option's long flag. */
export function flagOf(name: OptionName): string {
  const { flag, logarithmOf = name } = OPTIONS[name];
  return flag ?? `--${wordsOf(logarithmOf, "-")}`;
}

/** An option's name as the user gives it to a function. */
export function keywordOf(name: string, spelling: Spelling = current()): string {
  if (spelling !== "python") return name;
  return name === "extracted" ? "key" : wordsOf(name, "_");
}

/** A list of whole numbers in which runs are written as 9-32. */
function withRuns(list: readonly unknown[]): string {
  const follows = (i: number): boolean => list[i] === (list[i - 1] as number) + 1;
  const isInner = (i: number): boolean => follows(i) && follows(i + 1);
  return list.map((item, i) => isInner(i) ? "" : `${i ? isInner(i - 1) ? "-" : "," : ""}${item}`)
    .join("");
}

function wordsFor(name: OptionName, value: unknown): string[] {
  if (typeof value === "boolean") return [flagOf(name)];
  if (Array.isArray(value)) return [flagOf(name), withRuns(value)];
  if (typeof value !== "object") return [flagOf(name), String(value)];
  return [flagOf(name), Object.values(value!).join(OPTIONS[name].type === "shard" ? "/" : ":")];
}

/** The options that say something. Only `check` says it by being false. */
function givenIn(options: object): [OptionName, unknown][] {
  return (Object.entries(options) as [OptionName, unknown][])
    .filter(([name, value]) => name === "check" ? value === false : (value ?? false) !== false);
}

/** Options as the words of a command line. */
export function flagWords(options: object): string[] {
  return givenIn(options).flatMap(([name, value]) => wordsFor(name, value));
}

/** Options as flags for the shell. */
export function flagsOf(options: object): string {
  const quoted = (word: string): string =>
    /^[\w,.:/-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return flagWords(options).map(quoted).join(" ");
}

/** An option in a message, with a value if one is given. A switch is shown as it is used. */
export function option(name: OptionName, value?: unknown): string {
  if (value === undefined && OPTIONS[name].type === "boolean") value = name !== "check";
  if (value === undefined) {
    return current() === "flags" ? OPTIONS[name].short ?? flagOf(name) : keywordOf(name);
  }
  if (current() === "flags") return flagsOf({ [name]: value });
  if (current() === "library") return `${name}: ${JSON.stringify(value)}`;
  return `${keywordOf(name)}=${
    value === true ? "True" : value === false ? "False" : JSON.stringify(value)
  }`;
}

/** An option that takes a value which the user must choose. Only a flag shows a stand-in for it. */
export function optionWith(name: OptionName, standIn: string): string {
  return current() === "flags" ? `${option(name)} ${standIn}` : option(name);
}

/** Several options in a message. */
export function spelled(options: object): string {
  return givenIn(options).map(([name, value]) => option(name, value)).join(
    current() === "flags" ? " " : ", ",
  );
}

/** The first of some options that is given, by its name alone. */
export function firstGiven(options: object): string | undefined {
  const [first] = givenIn(options);
  return first && option(first[0]);
}

/** Another part of the product, in a message. The library's users have `inspect` only as a command. */
export function tool(name: "estimate" | "inspect"): string {
  const flags = `trevisan ${name}`;
  return forUser({
    flags,
    library: name === "inspect" ? flags : `${name}()`,
    python: `trevisan.${name}`,
  });
}

/** How to get a seed of the right length. */
export function seedAdvice(): string {
  return forUser({
    flags: "Make a seed of the full length with trevisan seed.",
    library: "Make a seed of the full length with makeSeed().",
    python: "Leave out seed to have one made.",
  });
}

/** How to take only the plan from a report. It ends a sentence. */
export function withoutReport(): string {
  return forUser({
    flags: "use the plan without the report: trevisan params --plan REPORT --json",
    library: "give only the report's field plan.",
  });
}

/** An option with a number that is written in a certain way, such as 1/255. */
export function optionAs(name: OptionName, written: string): string {
  return option(name, 0).replace(/0$/, written);
}

/** Holds the options that a user gave against the table. No message quotes a value, which could be a source given by mistake. */
import { InputError } from "./errors.ts";
import { keywordOf, option } from "./options/spelling.ts";
import { type OptionName, OPTIONS, type OptionTable, type OptionType } from "./options/table.ts";
import { MAX_NOTE_LENGTH } from "./types/limits.ts";
import { commas } from "./words.ts";

/** Is told of anything that works, but perhaps not as the user meant it to. */
export type Warn = (message: string) => void;

/** Where the library's warnings go, unless the caller takes them. */
export const warnOnConsole: Warn = (message) => console.warn(`warning: ${message}`);

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && value as number >= 0;
const hasCounts = (value: unknown, ...names: string[]): boolean =>
  names.every((name) => isCount((value as Record<string, unknown>)[name]));

/** For each kind of value, its test and its description. */
const KINDS: Record<OptionType & string, [(value: unknown) => boolean, string]> = {
  boolean: [(value) => typeof value === "boolean", "true or false"],
  number: [Number.isFinite, "a number"],
  probability: [
    (value) => typeof value === "number" && value > 0 && value < 1,
    "a number between 0 and 1",
  ],
  numberOrNeeded: [(value) => Number.isFinite(value) || value === "needed", 'a number or "needed"'],
  memory: [(value) => isCount(value) && value !== 0, "a whole number of bytes"],
  columns: [
    (value) => [value].flat().every((each) => isCount(each) || typeof each === "string"),
    "a number, a title or a list of them",
  ],
  span: [(value) => hasCounts(value, "from", "to"), "two whole numbers, named from and to"],
  shard: [
    (value) => hasCounts(value, "index", "count"),
    "two whole numbers, named index and count",
  ],
  monitor: [
    (value) =>
      ["level", "lowest", "highest"].every((name) =>
        Number.isFinite((value as Record<string, unknown>)[name])
      ),
    "the numbers that an estimate gave, named level, lowest, highest and residual",
  ],
  text: [
    (value) => typeof value === "string" && value.length <= MAX_NOTE_LENGTH,
    `a text of at most ${commas(MAX_NOTE_LENGTH)} characters`,
  ],
  file: [(value) => typeof value === "string" && value !== "", "the name of a file"],
};

/** What a value must be, if it is not. */
function dueOf(type: OptionType, value: unknown): string | false {
  if (typeof type === "string") return !KINDS[type][0](value) && KINDS[type][1];
  if (!("least" in type)) return !type.includes(value as string) && `one of ${type.join(", ")}`;
  const upTo = type.most === Number.MAX_SAFE_INTEGER ? "up" : `to ${commas(type.most)}`;
  const fits = isCount(value) && value as number >= type.least && value as number <= type.most;
  return !fits && `a whole number from ${commas(type.least)} ${upTo}`;
}

/** The fewest letters to add, remove or change to turn one word into another. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (const letter of a) {
    const next = [row[0] + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + Number(letter !== b[j])));
    }
    row = next;
  }
  return row[b.length];
}

/** The option that was probably meant by an unknown name, in any spelling. */
export function nearestOption(name: string, known: readonly string[]): string | undefined {
  const plain = (word: string): string => word.replace(/[_-]/g, "").toLowerCase();
  const away = (other: string): number => {
    const { flag = other, alsoCalled = [] } = OPTIONS[other as OptionName] ?? {};
    return Math.min(
      ...[other, flag, ...alsoCalled].map((word) => distance(plain(name), plain(word))),
    );
  };
  return known.filter((other) => away(other) <= Math.min(2, plain(name).length / 2)).sort((a, b) =>
    away(a) - away(b)
  )[0];
}

/** The name of an unknown option, and what to do about it. */
function unknownOption(name: string, known: readonly string[]): [name: string, advice: string] {
  if (!/^[a-z][a-zA-Z_\d]{0,31}$/.test(name)) {
    return ["an option", "Check the names of the options."];
  }
  const nearest = nearestOption(name, known);
  return [name, nearest ? `Did you mean ${keywordOf(nearest)}?` : "Check its name."];
}

/** Throws unless each option is in the table, and has a value of its type. `place` goes in front of their names. */
export function assertOptions(given: object, table: OptionTable, place = ""): void {
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(table, name)) {
      const [shown, advice] = unknownOption(name, Object.keys(table));
      throw new InputError(`${place}${shown} is unknown. ${advice}`);
    }
    const due = dueOf(table[name].type, value ?? NaN);
    if (due) throw new InputError(`${place}${keywordOf(name)} must be ${due}. Correct its value.`);
  }
}

/** For the functions that were released without that refusal: warns of each option that they ignore. */
export function warnOfUnknown(
  caller: string,
  given: object & { onWarning?: Warn },
  known: readonly string[],
): void {
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || known.includes(name)) continue;
    const [shown, advice] = unknownOption(name, known);
    (given.onWarning ?? warnOnConsole)(
      `${caller} has no option called ${shown}, and ignores it. ${advice}`,
    );
  }
}

/** Throws for two options that cannot go together. */
export function assertCompatible(given: object): void {
  const names = Object.entries(given).flatMap(([name, value]) =>
    (value ?? false) === false ? [] : name
  );
  for (const name of names as OptionName[]) {
    const other = OPTIONS[name]?.conflicts?.find((each) => names.includes(each)) as
      | OptionName
      | undefined;
    if (!other) continue;
    throw new InputError(
      name === "plan"
        ? `the plan already fixes ${option(other)}, so that cannot be used with ` +
          `${option(name)}. Leave out one of them.`
        : `${option(name)} cannot be used with ${option(other)}. Leave out one of them.`,
    );
  }
}

/** Flags, made from the table of options. Their values come out under the library's names. */
import { InvalidArgumentError, Option } from "commander";
import { flagOf } from "../../lib/base/options/spelling.ts";
import {
  type INPUT_OPTIONS,
  namesOf,
  type OptionName,
  OPTIONS,
  type OptionSpec,
  PLAN_OPTIONS,
} from "../../lib/base/options/table.ts";
import type { Settings } from "../../lib/run/settings.ts";
import {
  byteCount,
  columns,
  log2Probability,
  monitor,
  number,
  shard,
  span,
  whole,
  wholeBytes,
} from "./numbers.ts";

/** If the name of a file was forgotten, the next flag must not be taken for it. */
function fileName(path: string): string {
  if (path === "") throw new InvalidArgumentError("Give the name of a file.");
  if (path === "-" || !path.startsWith("-")) return path;
  throw new InvalidArgumentError(
    `That looks like a flag, not a file. Give a file name, or write ./${path} if that is its name.`,
  );
}

const PARSERS = {
  number,
  probability: (text: string): number => 2 ** log2Probability(text),
  numberOrNeeded: (text: string): number | string => text === "needed" ? text : number(text),
  memory: byteCount,
  columns,
  span,
  shard,
  monitor,
  text: String,
  file: fileName,
};

/** A flag of one command alone. It is described as those in the table are. */
export function ownFlag(long: string, spec: OptionSpec): Option {
  const { type, short, value, help } = spec;
  const option = new Option(
    `${short ? `${short}, ` : ""}${long}${value ? ` <${value}>` : ""}`,
    help + (spec.default ? ` (default: ${spec.default})` : ""),
  );
  if (type === "boolean") return option;
  if (typeof type === "string") return option.argParser<unknown>(PARSERS[type]);
  if (!("least" in type)) return option.choices(type);
  return option.argParser((type.countsBytes ? wholeBytes : whole)(type.least, type.most));
}

/** A switch of one command alone. */
export function ownSwitch(long: string, help: string): Option {
  return ownFlag(long, { type: "boolean", help });
}

/** The flag of an option. A command that uses it in its own way gives its own `help`. */
export function flag(name: OptionName, help?: string): Option {
  const option = ownFlag(flagOf(name), {
    ...OPTIONS[name],
    ...help && { help, default: undefined },
  });
  // A probability goes to the library as its logarithm where it can, so that 2^-2000 is not 0.
  const logarithm = namesOf(OPTIONS).find((other) => OPTIONS[other].logarithmOf === name);
  if (logarithm) option.argParser(log2Probability);
  option.attributeName = () => logarithm ?? name;
  return option;
}

/** The flags of some options, but for those that a command has elsewhere. */
export function flagsFor(table: Partial<typeof OPTIONS>, ...without: OptionName[]): Option[] {
  return (Object.keys(table) as OptionName[]).filter((name) =>
    OPTIONS[name].help && !without.includes(name)
  )
    .map((name) => flag(name));
}

/** The group of flags that make a plan. */
export function planGroup(): Record<string, Option[]> {
  return {
    "Plan (give --plan, or state the entropy with -k, --rate or --sample-entropy)": [
      flag("plan"),
      ...flagsFor(PLAN_OPTIONS, "stream"),
    ],
  };
}

/** `--stream` where there is no stream, only its plan. */
export function streamPlanFlag(): Option {
  return flag("stream", "use the block length that extract --stream would choose");
}

/** The values of the flags of any command. Files are given by their names. */
export type Flags =
  & Settings
  & { readonly [Name in keyof typeof INPUT_OPTIONS | "output" | "newSeed" | "report"]?: string }
  & { readonly force?: boolean; readonly json?: boolean; quiet?: boolean };

/** The group of flags for parts of one's own. */
export function partsGroup(): Record<string, Option[]> {
  return { "Parts of your own": [flag("designFile"), flag("extractorModule")] };
}

/** Makes a subcommand of its description. */
import { Command, CommanderError, type Option } from "commander";
import { InputError } from "../../lib/base/errors.ts";
import { assertCompatible, nearestOption } from "../../lib/base/given_options.ts";
import { type OptionName, OPTIONS } from "../../lib/base/options/table.ts";
import { printNow } from "../files/outputs.ts";
import { labelled, warn } from "../terminal/text.ts";
import { ownFlag } from "./from_table.ts";

const HELP_WIDTH = 80;

/** A subcommand, without what it does. */
export interface Description {
  /** Its line in the list of commands. */
  readonly summary: string;
  readonly description: string;
  /** What its one argument is, if it has one. */
  readonly input?: string;
  readonly examples: readonly string[];
  /** Its flags, under their headings. */
  readonly groups: Record<string, Option[]>;
  /** The long flags that most people need, each with a few words. They are all that -h shows. */
  readonly common: Record<string, string>;
  /** Options that it takes even with a stored plan. */
  readonly overrides?: readonly OptionName[];
}

/** The examples in a help text. */
export function examplesText(examples: readonly string[]): string {
  return ["Examples:", ...examples.map((example) => `  ${example}`)].join("\n");
}

function briefHelp(command: Command, { summary, input, examples, common }: Description): string {
  const rows = Object.entries(common).map(([long, text]): [string, string] => [
    `  ${command.options.find((option) => option.long === long)!.flags}`,
    text,
  ]);
  return [
    `${summary}.`,
    `Usage: trevisan ${command.name()} [options]${input ? " [INPUT]" : ""}`,
    examplesText(examples),
    `Common options:\n${labelled(rows, HELP_WIDTH)}`,
    `For all options, run: trevisan ${command.name()} --help\n`,
  ].join("\n\n");
}

/** Commander's own suggestion goes by letters alone, and may come from another command. */
export function refuseUnknown(command: Command, written: string): never {
  const named = command.options.map((option) => ({
    option,
    name: OPTIONS[option.attributeName() as OptionName]?.logarithmOf ?? option.attributeName(),
  }));
  const nearest = nearestOption(written.split("=")[0], named.map(({ name }) => name));
  const meant = named.find(({ name }) => name === nearest)?.option.long;
  throw new InputError(
    `unknown option '${written}'${
      meant
        ? ` (Did you mean ${meant}?)`
        : `. See ${command.parent ? "trevisan " : ""}${command.name()} -h.`
    }`,
  );
}

/** The subcommand. Its action gets the values of its flags, with the terminal as the place for warnings. */
export function defineCommand(name: string, described: Description): Command {
  const { summary, description, input, examples, groups, overrides = [] } = described;
  const command: Command = new Command(name).summary(summary)
    .description(`${description}\n\n${examplesText(examples)}`);
  if (input) command.argument("[INPUT]", input);
  for (const [title, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(`${title}:`));
  }
  command.addOption(
    ownFlag("--quiet", {
      type: "boolean",
      short: "-q",
      help: "print only warnings and errors, with no summary or progress bar",
    }),
  );
  const counts = new Map<string, number>();
  for (const option of command.options) {
    command.on(`option:${option.name()}`, () => {
      const count = (counts.get(option.attributeName()) ?? 0) + 1;
      counts.set(option.attributeName(), count);
      if (count === 2) warn(`${option.long} was given more than once. Only the last one counts.`);
    });
  }
  command.option("-h", "print the examples and the common options").on("option:h", () => {
    printNow(briefHelp(command, described));
    throw new CommanderError(0, "commander.helpDisplayed", "");
  });
  Object.assign(command, { unknownOption: (written: string) => refuseUnknown(command, written) });
  return command.hook("preAction", () => {
    assertCompatible({
      ...command.opts(),
      ...Object.fromEntries(overrides.map((name) => [name, undefined])),
    });
    command.setOptionValue("onWarning", warn);
  });
}

/** The few words for the flags that state an entropy claim. */
export const CLAIM_FLAGS: Record<string, string> = {
  "--rate": "min-entropy per source bit, from 0 to 1",
  "--entropy": "or the min-entropy of the whole source",
  "--sample-entropy": "or the min-entropy per sample",
  "--sample-bits": "number of bits in one sample",
};

/** The few words for the flags that say how a source is read. */
export const READING_FLAGS: Record<string, string> = {
  "--sample-bits": "number of bits in one sample",
  "--column": "column of a table, or audio channel, to read",
  "--step": "volts per code, for values that are fractions",
  "--differences": "use the differences, for arrival times",
  "--skip-bytes": "skip a header of N bytes",
};

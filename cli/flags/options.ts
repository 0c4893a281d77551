/** The kinds of option. */
import { Command, InvalidArgumentError, Option } from "commander";
import { warn } from "../terminal/text.ts";

/** An option whose value a function parses. */
export function parsed(
  flags: string,
  description: string,
  parse: (text: string) => unknown,
): Option {
  return new Option(flags, description).argParser(parse);
}

/** An option with a fixed set of values. */
export function chosen(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices);
}

/** An option that is a switch. */
export function plain(flags: string, description: string): Option {
  return new Option(flags, description);
}

/** An option that names a file. If the name was forgotten, the next flag must not be taken for it. */
export function named(flags: string, description: string): Option {
  return parsed(flags, description, (path) => {
    if (path === "") throw new InvalidArgumentError("Give the name of a file.");
    if (path === "-" || !path.startsWith("-")) return path;
    throw new InvalidArgumentError(
      `That looks like a flag, not a file. Give a file name, or write ./${path} if that is its name.`,
    );
  });
}

/** A subcommand with its options in groups, and `--quiet`. The summary is its line in the list of commands. */
export function grouped(name: string, summary: string, groups: Record<string, Option[]>): Command {
  const command: Command = new Command(name).summary(summary);
  for (const [title, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(`${title}:`));
  }
  command.addOption(
    plain("-q, --quiet", "print only warnings and errors, with no summary or progress bar"),
  );
  const counts = new Map<string, number>();
  for (const option of command.options) {
    command.on(`option:${option.name()}`, () => {
      const count = (counts.get(option.attributeName()) ?? 0) + 1;
      counts.set(option.attributeName(), count);
      if (count === 2) warn(`${option.long} was given more than once. Only the last one counts.`);
    });
  }
  return command;
}

/** The kinds of option. */
import { Command, InvalidArgumentError, Option } from "commander";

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

/** An option that names a file. A forgotten name must not make a file of the next flag. */
export function named(flags: string, description: string): Option {
  return parsed(flags, description, (path) => {
    if (path === "") throw new InvalidArgumentError("Name a file.");
    if (path === "-" || !path.startsWith("-")) return path;
    throw new InvalidArgumentError(`That is a flag, not a file; name one, or write ./${path}`);
  });
}

/** A subcommand with its options in groups, and `--quiet`. */
export function grouped(name: string, summary: string, groups: Record<string, Option[]>): Command {
  const command: Command = new Command(name).description(summary);
  for (const [title, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(`${title}:`));
  }
  return command.addOption(plain("-q, --quiet", "print no summary and no progress"));
}

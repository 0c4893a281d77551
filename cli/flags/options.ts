/** The three kinds of option. */
import { Option } from "commander";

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

/** An option that is a switch, or whose value is taken as it is. */
export function plain(flags: string, description: string): Option {
  return new Option(flags, description);
}

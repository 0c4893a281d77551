/** The commands together. */
import { Command } from "commander";
import { withSpelling } from "../lib/base/options/spelling.ts";
import { VERSION } from "../lib/base/version.ts";
import { system } from "../lib/io/files/platform.ts";
import { printNow } from "./files/outputs.ts";
import { checkDashes } from "./flags/dashes.ts";
import { examplesText } from "./flags/define.ts";
import { conclude, concludeWith, ending } from "./terminal/exit.ts";
import { messages, say } from "./terminal/text.ts";

/** Only the subcommand that runs is loaded, to keep the start short. */
const SUBCOMMANDS = new Map<string, () => Promise<{ command(): Command }>>([
  ["inspect", () => import("./commands/inspect/command.ts")],
  ["estimate", () => import("./commands/estimate/command.ts")],
  ["params", () => import("./commands/params/command.ts")],
  ["seed", () => import("./commands/seed.ts")],
  ["extract", () => import("./commands/extract/command.ts")],
  ["batch", () => import("./commands/batch/command.ts")],
  ["verify", () => import("./commands/verify.ts")],
  ["convert", () => import("./commands/convert.ts")],
  ["design", () => import("./commands/design.ts")],
]);

async function runCommand(args: string[]): Promise<void> {
  const program = new Command("trevisan")
    .description(
      "Turn imperfect random data into bits that are provably close to uniform.\n\n" +
        "Start with inspect and estimate to learn how much randomness a recording holds. Then use " +
        "extract to make a key. Run a command with -h to see its examples.",
    )
    .version(VERSION, "-V, --version", "print the version number")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [COMMAND]", "Print the help for a command")
    // Otherwise the value of a flag, as in --column -Volts, would be read as -V.
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => printNow(text),
      writeErr: (text) => text.trimEnd().split("\n").forEach((line) => say(line)),
      outputError: (text) => say(text.trim().replace("\n(Did you mean", " (Did you mean")),
    })
    .addHelpText(
      "after",
      "\n" +
        examplesText([
          "trevisan estimate noise.bin",
          "trevisan params -n 1e6 --rate 0.5",
          "trevisan extract noise.bin --rate 0.5 --new-seed seed.bin -o key.bin",
        ]) +
        "\n\nExit status:\n  0  the command succeeded\n  1  a check failed, or the output could not be written\n" +
        "  2  the options were wrong, or an input could not be read\n  3  there is too little entropy",
    );
  const named = SUBCOMMANDS.get(args[0]);
  for (const load of named ? [named] : SUBCOMMANDS.values()) {
    const command = (await load()).command();
    command.copyInheritedSettings(program).helpOption("--help", "print all options");
    command.version(VERSION).options.at(-1)!.hideHelp();
    program.addCommand(command);
  }
  if (!named) (await import("./commands/completions.ts")).addCompletions(program);
  const at = args.findIndex((word) => SUBCOMMANDS.has(word));
  checkDashes(program, at < 0 ? args : args.slice(0, at));
  const chosen = program.commands.find((command) => command.name() === args[at]);
  if (chosen) checkDashes(chosen, args.slice(at + 1));
  await program.parseAsync(args, { from: "user" });
}

/** The standard streams, and their numbers. */
export type Streams = Pick<typeof system, "stdin" | "stdout" | "stderr" | "descriptors">;

/**
 * Runs one command on some streams, by default those of the process, and gives its exit status. One
 * runs at a time.
 */
export function main(args: string[], streams?: Streams): Promise<number> {
  Object.assign(system, streams);
  Object.assign(messages, { haveBegun: false, instead: undefined });
  ending.status = 0;
  // A few of the library's warnings go to the console, and so may a module's words.
  const toMessages = (...words: unknown[]): void => say(words.join(" "));
  console.warn =
    console.error =
    console.log =
    console.info =
    console.debug =
      toMessages;
  return withSpelling(
    "flags",
    () => runCommand(args).then(() => conclude(ending.status), concludeWith),
  );
}

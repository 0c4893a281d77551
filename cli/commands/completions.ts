import tab from "@bomb.sh/tab/commander";
import type { Command } from "commander";
import { printNow } from "../files/outputs.ts";

/** Adds `completions SHELL`, and the hidden subcommand that its scripts call. */
export function addCompletions(program: Command): void {
  // The package prints with this, which does not report a failed write as ours do.
  console.log = (text = "") => printNow(`${text}\n`);
  tab(program, { completionCommandName: "completions" });
  program.commands.find((command) => command.name() === "completions")
    ?.description("Print a script that lets your shell complete commands with the Tab key");
}

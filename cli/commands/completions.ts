import tab from "@bomb.sh/tab/commander";
import type { Command } from "commander";

/** Adds `completions SHELL`, and the hidden subcommand that its scripts call. */
export function addCompletions(program: Command): void {
  tab(program, { completionCommandName: "completions" });
}

import type { Command } from "commander";
import { linesOfStdin } from "../../../lib/files/mod.ts";
import { MAX_REQUEST_BYTES } from "../../../lib/support/mod.ts";
import { prepare } from "../../files/outputs.ts";
import { examples } from "../../flags/help.ts";
import { grouped } from "../../flags/options.ts";
import { type ResourceFlags, resourceOptions, resourcesOf } from "../../flags/work.ts";
import { answer } from "./answer.ts";

async function run(flags: ResourceFlags): Promise<void> {
  const output = await prepare("-", {}, true);
  for (const line of linesOfStdin(MAX_REQUEST_BYTES)) {
    const { reply, status } = await answer(line, resourcesOf(flags));
    Deno.exitCode = Math.max(Deno.exitCode, status);
    const bytes = new TextEncoder().encode(`${reply}\n`);
    output.writeNow(bytes);
    bytes.fill(0);
  }
}

/** `trevisan batch`. */
export const command: Command = grouped(
  "batch",
  "Extract many blocks for another program, using JSON",
  { Resources: resourceOptions() },
).description(
  "Read one JSON request per line from standard input, and write one JSON reply per line to standard output. " +
    "Use this from Python or another language, to avoid starting a new process for each block.",
)
  .addHelpText(
    "after",
    `
A request looks like this:
  {"id": 7, "plan": {"inputBits": 20000, "minEntropy": 10000}, "source": "BASE64", "seed": "BASE64"}

"plan" holds the options of the library's makePlan, or a complete plan. To get a new seed, replace
"seed" with "newSeed": true. To skip the test of the data, add "check": false.

A reply looks like one of these:
  {"id": 7, "plan": {the complete plan}, "output": "BASE64"}
  {"id": 7, "error": {"status": 3, "message": "..."}}

The exit status is the highest status of any reply.
${examples("trevisan batch < requests.jsonl > replies.jsonl")}`,
  )
  .action(run);

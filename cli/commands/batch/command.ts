import type { Command } from "commander";
import { linesOfStdin } from "../../../lib/files/mod.ts";
import { MAX_REQUEST_BYTES } from "../../../lib/support/mod.ts";
import { prepare } from "../../files/outputs.ts";
import { examples } from "../../flags/help.ts";
import { grouped } from "../../flags/options.ts";
import { memoryOption, workersOption } from "../../flags/work.ts";
import { answer } from "./answer.ts";

async function run({ workers, memory }: { workers?: number; memory?: number }): Promise<void> {
  const output = prepare("-", {}, true);
  for (const line of linesOfStdin(MAX_REQUEST_BYTES)) {
    const { reply, status } = await answer(line, { workers, memory });
    Deno.exitCode = Math.max(Deno.exitCode, status);
    const bytes = new TextEncoder().encode(`${reply}\n`);
    output.writeNow(bytes);
    bytes.fill(0);
  }
}

/** `trevisan batch`. */
export const command: Command = grouped(
  "batch",
  "Serve a program: a JSON request a line in, a reply a line out",
  { Work: [workersOption(), memoryOption()] },
)
  .addHelpText(
    "after",
    `
Request: {"id": 7, "plan": {makePlan's options, or a whole plan}, "source": "BASE64", "seed": "BASE64"}
         "newSeed": true stands in place of "seed", and "check": false is --no-check.
Reply:   {"id": 7, "plan": {the whole plan}, "output": "BASE64"}
         {"id": 7, "error": {"status": 3, "message": "..."}}
The exit status is the highest of any reply.
${examples("trevisan batch < requests.jsonl > replies.jsonl")}`,
  )
  .action(run);

import type { Command } from "commander";
import { StdinReader } from "../../../lib/files/mod.ts";
import { MAX_REQUEST_BYTES } from "../../../lib/support/mod.ts";
import { prepare } from "../../files/outputs.ts";
import { examples } from "../../flags/help.ts";
import { grouped, plain } from "../../flags/options.ts";
import { type ResourceFlags, resourceOptions, resourcesOf } from "../../flags/work.ts";
import { exit } from "../../terminal/exit.ts";
import { answer } from "./answer.ts";

/** How often it looks whether the program that started it is still there. */
const WATCH_MS = 200;

/** Between requests the end of the input shows that, but during a long one nothing would. */
function endWithParent(): void {
  const parent = Deno.ppid;
  Deno.unrefTimer(setInterval(() => Deno.ppid !== parent && exit(1), WATCH_MS));
}

async function run(flags: ResourceFlags & { withParent?: boolean }): Promise<void> {
  const output = await prepare("-", {}, true);
  const stdin = new StdinReader();
  if (flags.withParent) endWithParent();
  for (let line; (line = stdin.line(MAX_REQUEST_BYTES));) {
    const secrets: Uint8Array[] = [];
    const { pieces, status, isLast } = await answer(line, stdin, resourcesOf(flags), secrets);
    Deno.exitCode = Math.max(Deno.exitCode, status);
    for (const piece of pieces) output.writeNow(piece);
    for (const bytes of [...pieces, ...secrets]) bytes.fill(0);
    if (isLast) return;
  }
}

/** `trevisan batch`. */
export const command: Command = grouped(
  "batch",
  "Extract many blocks for another program, using JSON",
  {
    Resources: [
      ...resourceOptions(),
      plain(
        "--with-parent",
        "end when the program that started this one ends, even in the middle of a request",
      ),
    ],
  },
).description(
  "Read one JSON request per line from standard input, and write one JSON reply per line to standard output. " +
    "Use this from another language, to avoid starting a new process for each block. The Python package does that for you.",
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

A request with a "command" can also plan, estimate and verify, read files, and send its bits as
plain bytes. The page docs/commands.md describes that.

The exit status is the highest status of any reply.
${examples("trevisan batch < requests.jsonl > replies.jsonl")}`,
  )
  .action(run);

import type { Command } from "commander";
import { picked, RESOURCE_OPTIONS } from "../../../lib/base/options/table.ts";
import { MAX_REQUEST_BYTES } from "../../../lib/base/types/limits.ts";
import { StdinReader } from "../../../lib/io/files/stdin_reader.ts";
import { prepare } from "../../files/outputs.ts";
import { defineCommand } from "../../flags/define.ts";
import { type Flags, flagsFor, ownSwitch } from "../../flags/from_table.ts";
import { ending, exit } from "../../terminal/exit.ts";
import { answer } from "./answer.ts";
import { Exchange } from "./exchange.ts";

/** How often it looks whether the program that started it is still there. */
const WATCH_MS = 200;

/** Between requests the end of the input shows that, but during a long one nothing would. */
function endWithParent(): void {
  const parent = Deno.ppid;
  Deno.unrefTimer(setInterval(() => Deno.ppid !== parent && exit(1), WATCH_MS));
}

async function run(flags: Flags & { withParent?: boolean }): Promise<void> {
  const output = await prepare("-", {}, true);
  const stdin = new StdinReader();
  if (flags.withParent) endWithParent();
  for (let line; (line = stdin.now(stdin.line(MAX_REQUEST_BYTES)));) {
    const exchange = new Exchange(stdin, output);
    const reply = await answer(line, exchange, picked(flags, RESOURCE_OPTIONS));
    const { status = Number(reply.ok === false) } = reply.error as { status?: number } ?? {};
    ending.status = Math.max(ending.status, status);
    exchange.send(reply);
    exchange.clear();
    if (exchange.isLast) return;
  }
}

/** `trevisan batch`. */
export function command(): Command {
  return defineCommand("batch", {
    summary: "Extract many blocks for another program, using JSON",
    description:
      `Read one JSON request per line from standard input, and write one JSON reply per line to standard output. Use this from another language, to avoid starting a new process for each block. The Python package does that for you.

A request, its reply, and the reply to a request that failed:
  {"id": 7, "plan": {"inputBits": 20000, "rate": 0.5}, "source": "BASE64", "seed": "BASE64"}
  {"id": 7, "plan": {the complete plan}, "output": "BASE64"}
  {"id": 8, "error": {"status": 3, "message": "..."}}

The page docs/batch.md describes all requests. The exit status is the highest status of any reply.`,
    examples: ["trevisan batch < requests.jsonl > replies.jsonl"],
    groups: {
      Resources: [
        ...flagsFor(RESOURCE_OPTIONS),
        ownSwitch(
          "--with-parent",
          "end when the program that started this one ends, even in the middle of a request",
        ),
      ],
    },
    common: {
      "--workers": "maximum number of worker threads",
      "--memory": "memory limit, such as 8GiB",
      "--with-parent": "end when the program that started this one ends",
    },
  }).action(run);
}

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { extract, ExtractStream, makePlan, makeSeed, openRun, readSource } from "../../mod.ts";
import { chunked, shake, SLOW } from "../support.ts";

const plan = makePlan({ inputBits: 8192, rate: 0.25, extractor: "toeplitz" });
const seed = makeSeed(plan);

Deno.test("whatever a caller gives and does, it keeps its memory and gets the right bits", async () => {
  const rounds = SLOW.ignore ? 8 : 30;
  const script = import.meta.resolve("./callers_memory.js");
  const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--no-check", script, import.meta.resolve("../../mod.ts"), `${rounds}`],
    signal: AbortSignal.timeout(300_000),
  }).output();
  assert.equal(code, 0, Buffer.from(stderr).toString());
  assert.equal(Buffer.from(stdout).toString(), `${8 * rounds} cases\n`);
});

Deno.test("a run whose reader has all of its output is not interrupted by closing it", async () => {
  for (const [options, outcome] of [[{}, "complete"], [{ maxBlocks: 3 }, "limit"]]) {
    const abort = new AbortController();
    const run = await openRun(shake("to its end", 5 * 8192), {
      ...{ plan, stream: true, outputFormat: "base64", signal: abort.signal },
      ...options,
    });
    const { value } = await run.readable.getReader().read();
    abort.abort();
    await run.close();
    const { blocks, ...report } = run.report();
    assert.deepEqual([report.outcome, blocks], [outcome, options.maxBlocks ?? 5]);
    const key = Buffer.from(Buffer.from(value).toString(), "base64");
    assert.equal(8 * key.length, blocks * plan.outputBits);
  }
});

Deno.test("a stream of bytes that are really hex text gets the warning, once", async () => {
  const text = Buffer.from(Buffer.from(shake("hex", 8 * 4096)).toString("hex"));
  const doors = [
    (options) => extract(plan, chunked(text, 500), seed, options),
    (options) =>
      ReadableStream.from(chunked(text, 500)).pipeThrough(new ExtractStream(plan, seed, options))
        .pipeTo(new WritableStream()),
  ];
  for (const door of doors) {
    const warnings = [];
    await door({ onWarning: (message) => warnings.push(message) });
    assert.equal(warnings.filter((each) => /would be read as hex/.test(each)).length, 1);
  }
});

Deno.test("a source serves one run, and a second one does it no harm", async () => {
  const bytes = shake("one source", 8192);
  const source = await readSource(bytes);
  await assert.rejects(extract(plan, source, seed.subarray(1)), /the seed has/);
  const run = await openRun(source, { plan, seed });
  await assert.rejects(openRun(source, { plan, seed }), /has been read already/);
  assert.deepEqual(await new Response(run.readable).bytes(), await extract(plan, bytes, seed));
});

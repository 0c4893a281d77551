// What a report says of a run that did not end well, and what batch does with hostile requests.
import assert from "node:assert/strict";
import { shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

const STREAM =
  "trevisan extract --stream --rate 0.5 --extractor toeplitz --seed seed.bin --report r.json";
const json = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

shellTest("a report counts the blocks that a full file took", async ({ run, read, write }) => {
  write("long.bin", shake("long", 2 ** 25));
  // The limit would not let Deno write to its own caches, so it fills one first and does without the other.
  await run(`ulimit -c 0; ${STREAM} long.bin > out; rm r.json`);
  const { err } = await run(
    `ulimit -f 1000; DENO_FLAGS=--no-code-cache ${STREAM} long.bin > out`,
    1,
  );
  const { blocks, outcome } = json(read("r.json"));
  assert.deepEqual([blocks, outcome], [Math.floor(read("out").length / 1008), "failed"]);
  assert.match(err, /1,015 blocks[^]*880 bytes of an incomplete block[^]*Outcome +failed/);
});

shellTest(
  "a stream's report is kept current, and says which signal ended it",
  async ({ spawn, run, read, files }) => {
    const reportOnce = async (holds) => {
      for (
        const deadline = Date.now() + 60_000;
        !(files().includes("r.json") && holds(json(read("r.json"))));
      ) {
        assert(Date.now() < deadline);
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
    };
    const child = spawn(`${STREAM} -o key`);
    const writer = child.stdin.getWriter();
    await writer.write(read("source.bin"));
    await reportOnce(({ outcome, blocks, endTime }) =>
      outcome === "running" && blocks === 4 && endTime === null
    );
    const verify =
      "trevisan verify source.bin --plan r.json --seed seed.bin --extracted key --sample 0 -q";
    assert.match((await run(verify)).out, /^warn outcome.*may have been killed.*\n$/);
    child.kill("SIGTERM");
    const { stderr } = await child.output();
    await writer.close();
    assert.match(
      new TextDecoder().decode(stderr),
      /Outcome +interrupted: it received SIGTERM \(from 20/,
    );
    assert.match((await run(verify)).out, /^warn outcome.*interrupted: it received SIGTERM\n$/);
    assert.deepEqual(files(), ["key", "r.json", "seed.bin", "source.bin"]);
  },
  SLOW,
);

shellTest("batch lets go of the files of a refused request", async ({ run, write }) => {
  write("long.bin", shake("long", 2 ** 24));
  const file = { path: "long.bin" };
  const requests = [
    { command: "extract", options: { rate: 0 }, source: file, newSeed: true },
    {
      command: "extract",
      options: { rate: 0.5, column: 2 },
      source: { path: "source.bin" },
      seed: file,
    },
    { command: "verify", options: { rate: 0 }, source: file },
    { command: "estimate", options: { restartTest: 9 }, source: file, noise: { path: "none" } },
  ];
  const last = {
    command: "extract",
    options: { rate: 0.5, outputBits: 8 },
    source: { path: "source.bin" },
    newSeed: true,
  };
  write(
    "in",
    [...Array(100).fill(requests).flat(), last].map((each) => `${JSON.stringify(each)}\n`).join(""),
  );
  const { out } = await run("ulimit -n 100; trevisan batch < in", 3);
  assert.doesNotMatch(out, /too many open/);
  assert.match(out, /"outcome":"complete"/);
});

shellTest(
  "batch refuses deep nesting, and takes no memory for bytes that never come",
  async ({ run, write }) => {
    write(
      "deep",
      `{"id":${"[".repeat(200_000)}${"]".repeat(200_000)}}\n{"id":"${"[".repeat(99)}"}`,
    );
    assert.match(
      (await run("trevisan batch < deep", 2)).out,
      /^.*more than 64 levels.*\n.*needs either seed.*\n$/,
    );
    write("big", `{"source":{"bytes":${2 ** 32}}}\n`);
    const peak =
      "import resource, subprocess; subprocess.call(['trevisan', 'batch']); print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)";
    const [reply, kibibytes] = (await run(`python3 -c "${peak}" < big`)).out.trim().split("\n");
    assert.match(reply, /ended within the bytes|fit in memory/);
    assert(Number(kibibytes) < 2 ** 20, kibibytes);
  },
);

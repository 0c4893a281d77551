// Checking another program's output: its matrix, and the order of the bits in its files.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { LAYOUTS } from "../../lib/base/types/plan.ts";
import { extract, makePlan, verify } from "../../mod.ts";
import { turned } from "../lib/files_as_saved.ts";
import { between, bitText, chunked, flagsTest, property, shake } from "../support.ts";
import { shellTest } from "./shell.ts";

/** The ways to store bits in bytes. Each is its own inverse. */
const PACKINGS = [
  (bytes) => bytes,
  (bytes) => bytes.map((byte) => turned(byte, 8)),
  ...[2, 4, 8].map((size) => (bytes) => bytes.map((_, i) => bytes[i ^ size - 1])),
];

/** The files of a program with some conventions. */
async function foreignFiles(options, ways) {
  const plan = makePlan({ inputBits: 4096, minEntropy: 2048, outputBits: 256, ...options });
  const source = shake("foreign source", 4096);
  const seed = shake("foreign seed", 64 * Math.ceil(plan.seedBits / 64));
  return [source, seed, await extract(plan, source, seed)].map((bytes, i) =>
    PACKINGS[ways[i]](bytes)
  );
}

shellTest(
  "verify names the convention, and with those flags it passes",
  ({ run, write }) =>
    property(
      7,
      fc.tuple(between(0, 6), between(0, 4), between(0, 4), between(1, 4)),
      async ([kind, ...ways]) => {
        const extractor = kind < 6 ? "toeplitz" : "rsh";
        const [source, seed, key] = await foreignFiles({ extractor, layout: LAYOUTS[kind] }, ways);
        Object.entries({ x: source, y: seed, key }).forEach(([name, bytes]) => write(name, bytes));
        const command =
          `cat x | trevisan verify --rate 0.5 -m 256 --extractor ${extractor} --seed y --extracted key --sample 1`;
        const { ok, matchingFlags, checks } = JSON.parse((await run(`${command} --json`, 1)).out);
        assert(
          !ok &&
            checks.at(-1).detail ===
              `the output matches with these flags: ${matchingFlags.join(" ")}`,
        );
        await run(`${command} ${matchingFlags.join(" ")}`);
      },
    ),
);

flagsTest("every layout and packing is found, from bytes or from streams", () =>
  property(
    25,
    fc.tuple(between(1, 5), between(0, 4), between(0, 4), between(0, 4)),
    async ([kind, ...ways]) => {
      const [source, seed, extracted] = await foreignFiles({
        extractor: "toeplitz",
        layout: LAYOUTS[kind],
      }, ways);
      const plan = makePlan({
        inputBits: 4096,
        minEntropy: 2048,
        outputBits: 256,
        extractor: "toeplitz",
      });
      const { matchingFlags } = await verify({
        plan,
        source: chunked(source, 100),
        seed,
        extracted,
      }, { sample: 0 });
      const flags = (role, words) => (way) =>
        [[], [`--${role}bit-order`, "lsb"], ...[2, 4, 8].map(words)][way];
      assert.deepEqual(matchingFlags, [
        ...["--layout", LAYOUTS[kind]],
        ...flags("", (size) => ["--sample-bits", `${8 * size}`])(ways[0]),
        ...flags("seed-", (size) => ["--seed-word-bytes", `${size}`])(ways[1]),
        ...flags("extracted-", (size) => ["--extracted-word-bytes", `${size}`])(ways[2]),
      ]);
    },
  ));

flagsTest(
  "no match is claimed from a short output, or from one that is right only at its start",
  async () => {
    for (const [outputBits, spoiled] of [[16, false], [256, true]]) {
      const options = { extractor: "toeplitz", outputBits };
      const [source, seed, extracted] = await foreignFiles({ ...options, layout: "hankel" }, [
        0,
        0,
        0,
      ]);
      if (spoiled) extracted[20] ^= 1;
      const plan = makePlan({ inputBits: 4096, minEntropy: 2048, ...options });
      const { ok, matchingFlags, checks } = await verify({ plan, source, seed, extracted }, {
        extractedFormat: "raw",
      });
      assert.deepEqual([ok, matchingFlags], [false, undefined]);
      assert.match(checks.at(-1).detail, spoiled ? /does not match under any/ : /by chance/);
    }
  },
);

shellTest(
  "a stream's convention is found with a plan file, and a layout reaches the report and batch",
  async ({ run, read, write }) => {
    const job = "-n 4096 --rate 0.5 --extractor toeplitz";
    await run(`trevisan params ${job} --json > plan.json
    trevisan extract source.bin ${job} --stream --layout top-right --seed seed.bin --seed-word-bytes 4 -o key --report r.json`);
    const command = "trevisan verify source.bin --seed seed.bin --extracted key --sample 1";
    assert.match(
      (await run(`${command} --plan plan.json --stream`, 1)).out,
      /flags: --layout top-right --seed-word-bytes 4\n/,
    );
    await run(
      `${command} --plan plan.json --stream --layout top-right --seed-word-bytes 4 && ${command} --plan r.json`,
    );
    const { version, plan } = JSON.parse(new TextDecoder().decode(read("r.json")));
    assert.deepEqual([version, plan.version], [4, 2]);
    const request = {
      plan: { inputBits: 4096, minEntropy: 2048, extractor: "toeplitz", layout: "top-right" },
      source: read("source.bin").toBase64(),
      seed: PACKINGS[3](read("seed.bin")).toBase64(),
    };
    write("request", JSON.stringify(request));
    assert.equal(
      JSON.parse((await run("trevisan batch < request")).out).output,
      read("key").subarray(0, plan.outputBits / 8).toBase64(),
    );
  },
);

shellTest(
  "a first column and row give the matrix of toeplitz(c, r)",
  async ({ run, refuses, read, write }) => {
    const [c, r] = [["column", 101], ["row", 1003]].map((
      [name, bits],
    ) => [...bitText(shake(name, bits), bits)]);
    const x = bitText(read("source.bin"));
    write("c.txt", c.join("\n"));
    write("r.txt", r.join(" "));
    const due = c.map((_, i) =>
      r.reduce((sum, _, j) => sum ^ x[j] & (i >= j ? c[i - j] : r[j - i]), 0)
    ).join("");
    const job = "source.bin --rate 0.5 --seed-column c.txt --seed-row r.txt";
    assert.equal(
      (await run(`trevisan extract ${job} --output-format bits | tee key`)).out.trim(),
      due,
    );
    await run(`trevisan verify ${job} --extracted key --all`);
    await refuses(`trevisan extract ${job} --layout hankel --output-format bits`, 2, /column-row/);
    await refuses("trevisan extract source.bin --rate 0.5 --seed-row r.txt", 2, /both/);
  },
);

shellTest("convert --von-neumann counts the bits, and states its assumption", async ({ run }) => {
  const command =
    "echo 01 10 00 11 10 10 01 01 10 01 10 1 | tr -d ' ' | trevisan convert --von-neumann --output-format";
  const { out, err } = await run(`${command} bits`);
  assert.equal(out, "011100101\n");
  assert.match(err, /23 bits[^]* 9 bits[^]*independent and identically\s+distributed/);
  assert.equal((await run(`${command} hex`)).out, "72\n");
});

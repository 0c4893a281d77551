import assert from "node:assert/strict";
import { extract, makePlan } from "../../mod.ts";
import { fixture, inputsOf, shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

shellTest("each hash's vectors come from their flags, and verify", async ({ run, write }) => {
  for (
    const { name, flags, plan, output } of fixture("hashing.json").filter(({ name }) =>
      /odd|weak/.test(name)
    )
  ) {
    const { source, seed } = inputsOf(name, plan);
    write("x", source);
    write("y", seed);
    const { out, err } = await run(
      `trevisan extract x ${flags} --seed y --output-format bits | tee key`,
    );
    assert.equal(out, `${output}\n`);
    assert.equal(/Assumed.*independent, given/.test(err), "seedRate" in plan);
    await run(`trevisan verify x ${flags} --seed y --extracted key --sample 50`);
  }
});

shellTest("a hash has no design, and only a hash takes a weak seed", async ({ refuses }) => {
  const job = "-n 4096 --rate 0.9";
  const cases = [
    [`design ${job} --extractor toeplitz`, /no weak design/],
    [`params ${job} --extractor circulant --design tight`, /no weak design/],
    [`verify ${job} --extractor circulant --design-file seed.bin >/dev/null`, /no weak design/],
    [
      `extract source.bin ${job} --extractor toeplitz --seed seed.bin --design-file /dev/stdin < <(:)`,
      /no weak design/,
    ],
    [`params ${job} --seed-rate 0.9`, /needs a uniform seed/],
    [`params ${job} --extractor toeplitz --seed-rate 0`, /above 0/],
    [
      `extract source.bin ${job} --extractor toeplitz --seed-rate 0.9 --new-seed s`,
      /second source/,
    ],
    [`seed ${job} --extractor toeplitz --seed-rate 0.9 -o s`, /second source/],
  ];
  for (const [args, cause] of cases) await refuses(`trevisan ${args}`, 2, cause);
});

shellTest(
  "a long stream to a pipe is whole, and its report counts what a closed pipe took",
  async ({ run, write, read }) => {
    const source = shake("long stream", 2 ** 28);
    write("long.bin", source);
    const stream =
      "trevisan extract long.bin --stream --rate 0.5 --extractor toeplitz --seed seed.bin";
    const { bytes } = await run(`${stream} | (sleep 1; cat)`);
    const plan = makePlan({ inputBits: 2 ** 14, minEntropy: 2 ** 13, extractor: "toeplitz" });
    const size = plan.outputBits / 8;
    assert.equal(bytes.length, 2 ** 14 * size);
    for (const block of [0, 9001, 2 ** 14 - 1]) {
      assert.deepEqual(
        bytes.slice(block * size, (block + 1) * size),
        await extract(plan, source.subarray(2048 * block), read("seed.bin")),
      );
    }
    await run(`${stream} --report r.json | (head -c 3M; sleep 1; head -c 9M) > part`);
    const { blocks } = JSON.parse(new TextDecoder().decode(read("r.json")));
    assert(Math.abs(blocks * size - 12 * 2 ** 20) < 2 ** 17, `${blocks}`);
  },
  SLOW,
);

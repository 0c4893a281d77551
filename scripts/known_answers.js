// What try_platforms.ts runs on each platform. It reports the bits and the workers that it started.
import {
  estimate,
  extract,
  ExtractStream,
  makePlan,
  makeSeed,
  parsePlan,
  verify,
} from "@trevisan/trevisan";

export async function run(load) {
  let workers = 0;
  if (globalThis.Worker && !globalThis.Bun) {
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        workers++;
      }
    };
  } else globalThis.process.on("worker", () => workers++);

  const plan = parsePlan(await load("plan.json"));
  const source = await load("source.bin");
  const seed = await load("seed.bin");
  const outputs = [];
  for (const workers of [0, 2]) {
    const options = { workers, unpacked: true };
    outputs.push(await extract(plan, source, seed, options));
    const stream = new Blob([source]).stream().pipeThrough(new ExtractStream(plan, seed, options));
    outputs.push(new Uint8Array(await new Response(stream).arrayBuffer()));
  }
  const hash = makePlan({ inputBits: 20001, minEntropy: 9000, extractor: "toeplitz" });
  const files = { plan: hash, source, seed: makeSeed(hash) };
  const extracted = await extract(hash, source, files.seed, { workers: 2 });
  if (!(await verify({ ...files, extracted })).ok) {
    throw new Error("the hash is not the plain path's");
  }
  const [alone, shared] = await Promise.all(
    [0, 2].map((workers) => estimate(source.subarray(0, 9000), { workers })),
  );
  if (JSON.stringify(alone) !== JSON.stringify(shared)) throw new Error("the estimates differ");
  return JSON.stringify({ outputs: outputs.map((bits) => bits.join("")), onWorkers: workers > 0 });
}

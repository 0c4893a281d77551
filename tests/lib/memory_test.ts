import assert from "node:assert/strict";
import { release, sharedBytes } from "../../lib/base/shared_memory.ts";
import { controlGroupBytes } from "../../lib/base/workers/memory.ts";
import { streamRoute } from "../../lib/run/work/route.ts";
import { ExtractStream, makePlan } from "../../mod.ts";
import { KERNELS, shake } from "../support.ts";

Deno.test("a limit on a parent control group counts, in either hierarchy", () => {
  const files = {
    "/sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max\n",
    "/sys/fs/cgroup/slurm/job_7/memory.max": "1073741824\n",
    "/sys/fs/cgroup/slurm/memory.max": "8589934592\n",
    "/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes": "536870912\n",
  };
  const limitIn = (groups) =>
    controlGroupBytes((path) => path === "/proc/self/cgroup" ? groups : files[path]);
  assert.equal(limitIn("0::/slurm/job_7/step_0\n"), 2 ** 30);
  assert.equal(limitIn("5:cpu:/\n4:memory:/slurm/job_7/step_0\n0::/\n"), 2 ** 29);
  assert.deepEqual(["0::/\n", undefined].map(limitIn), [Infinity, Infinity]);
});

Deno.test("under any limit a stream keeps most of its speed, or is told the memory that it needs", () => {
  for (const extractor of ["rsh", "wide", "toeplitz"]) {
    const plan = makePlan({ inputBits: 2 ** 14, minEntropy: 2 ** 13, extractor });
    const free = streamRoute(plan, { workers: 2 });
    assert.throws(
      () => streamRoute(plan, { workers: 2, memory: 2 ** 20 }),
      /needs about [\d.]+ MiB/,
    );
    // Between the two lie limits that hold single blocks, but not the matrix that makes a stream fast.
    for (let memory = 2 ** 20; memory <= 2 ** 27; memory = Math.round(memory * 2 ** 0.25)) {
      let route;
      try {
        route = streamRoute(plan, { workers: 2, memory });
      } catch (error) {
        assert(memory < 2 ** 26 && /needs about/.test(error.message), error);
        continue;
      }
      assert(route.bytes <= memory && route.seconds <= 3 * free.seconds, `${extractor} ${memory}`);
    }
  }
});

Deno.test("released memory is cleared to its last byte, and given out again", () => {
  const first = sharedBytes(2 ** 24 - 3).fill(255);
  release(first);
  assert(first.every((byte) => byte === 0));
  const [second, third] = [sharedBytes(2 ** 24 - 9), sharedBytes(2 ** 24 - 9)];
  assert.equal(second.buffer, first.buffer);
  assert.notEqual(third.buffer, first.buffer);
  assert.equal(second.length, 2 ** 24 - 9);
});

Deno.test(
  "a job really stays within its limit on memory",
  { ignore: Deno.build.os !== "linux" },
  async () => {
    /** The mebibytes by which a process grows during a job, after a small one has warmed it up. */
    async function growth(memory) {
      const script = `import { extract, makePlan, makeSeed } from "${
        import.meta.resolve("../../mod.ts")
      }";
      const peak = () => /VmHWM:\\s*(\\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))[1] / 1024;
      const options = { workers: 0, check: false, kernel: "wasm", memory: ${memory} };
      let before;
      for (const inputBits of [2 ** 20, 2 ** 26]) {
        const plan = makePlan({ inputBits, rate: 0.5, extractor: "toeplitz" });
        const [source, seed] = [makeSeed(plan), makeSeed(plan)];
        before = peak();
        await extract(plan, source, seed, options);
      }
      console.log(peak() - before);`;
      const { stdout } = await new Deno.Command(Deno.execPath(), { args: ["eval", script] })
        .output();
      return parseFloat(new TextDecoder().decode(stdout));
    }
    const [limited, free] = await Promise.all([growth(48 * 2 ** 20), growth(undefined)]);
    // The copies of the caller's source and seed take 20 MiB, which the limit does not count.
    assert(
      limited < 48 + 20 && free > 48 + 20,
      `${limited} MiB with the limit, and ${free} without`,
    );
  },
);

Deno.test("a stream still runs within the least memory that version 0.3.0 asked for", async () => {
  for (const [power, mebibytes] of [[20, 11.7], [24, 22.8], [28, 414]]) {
    const plan = makePlan({ inputBits: 2 ** power, rate: 0.5, extractor: "toeplitz" });
    const memory = Math.round(mebibytes * 2 ** 20);
    assert(streamRoute(plan, { memory, kernel: KERNELS[1] }).bytes <= memory);
    if (power > 20) continue;
    const source = shake("tight", 40 * 2 ** power);
    const seed = shake("its seed", plan.seedBits);
    const [tight, free] = await Promise.all(
      [{ memory, workers: 0 }, {}].map((options) =>
        new Response(
          ReadableStream.from([source]).pipeThrough(new ExtractStream(plan, seed, options)),
        ).bytes()
      ),
    );
    assert.equal(tight.length, 40 * plan.outputBits / 8);
    assert.deepEqual(tight, free);
  }
});

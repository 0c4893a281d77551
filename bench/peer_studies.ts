/** Beside scipy's Toeplitz hashing: single blocks, and a program that hashes one block after another. */
import { dirname } from "node:path";
import { bytesFor } from "../lib/base/bits.ts";
import { type AnyPlanOptions, extract, makePlan, makeSeed } from "../mod.ts";
import { PROJECT } from "../scripts/native_build.ts";
import { SCRATCH } from "./programs.ts";
import { fileOf, SOURCES } from "./sources.ts";
import { figure, head, row } from "./tables.ts";
import { ROUNDS, timed } from "./whole_process.ts";
import { inTurns, median, noise, secondsOf, warmUp } from "./workloads.ts";

/** Debian's Python, which sees python3-scipy. */
const PYTHON = "/usr/bin/python3";
/** Without these, page faults make scipy several times slower. */
const AT_ITS_BEST = { MALLOC_MMAP_MAX_: "0", MALLOC_TRIM_THRESHOLD_: "4000000000" };

type Ask = (line: string) => Promise<number>;

/** Runs a study beside peer.py, which uses the Python package in this clone. */
async function withPeer(study: (ask: Ask) => Promise<void>): Promise<void> {
  const PATH = `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`;
  const peer = new Deno.Command(PYTHON, {
    args: ["-B", `${import.meta.dirname}/peer.py`],
    env: { ...AT_ITS_BEST, PATH, PYTHONPATH: `${PROJECT}/python` },
    cwd: SCRATCH,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const [writer, reader] = [peer.stdin.getWriter(), peer.stdout.getReader()];
  await study(async (line) => {
    await writer.write(new TextEncoder().encode(`${line}\n`));
    let reply = "";
    while (!reply.endsWith("\n")) {
      const { value } = await reader.read();
      if (!value) throw new Error("the peer has ended; it needs Debian's python3-scipy");
      reply += new TextDecoder().decode(value);
    }
    return Number(reply);
  });
  await writer.close();
  await peer.status;
}

/** The library's seconds for some blocks, check on, each with a fresh plan and seed. */
function librarySeconds(blocks: AnyPlanOptions[]): Promise<number> {
  const jobs = blocks.map((options) => ({
    options,
    source: new Uint8Array(noise(bytesFor(options.inputBits))),
    seed: makeSeed(makePlan(options)),
  }));
  return secondsOf(async () => {
    for (const { options, source, seed } of jobs) {
      await extract(makePlan(options), source, seed);
    }
  });
}

/** 100 lengths from 1e5 to 1e6 bits, in no order, at half rate. */
const blocksFor = (extractor: "toeplitz" | "wide"): AnyPlanOptions[] =>
  Array.from({ length: 100 }, (_, i) => {
    const inputBits = 100_000 + 9091 * (37 * i % 100);
    return { inputBits, minEntropy: Math.floor(inputBits / 2), error: 1e-10, extractor };
  });

/** The studies, by name. */
export const PEER_STUDIES: Record<string, () => Promise<void>> = {
  scipy: () =>
    withPeer(async (ask) => {
      head("n -> n/2", "ms", "scipy, ms", "times scipy");
      for (const power of [20, 24]) {
        const [n, m] = [2 ** power, 2 ** (power - 1)];
        const sizes = { inputBits: n, minEntropy: m + 400, outputBits: m, error: 1e-10 };
        for (const extractor of ["toeplitz", "wide", "rsh"] as const) {
          if (extractor === "rsh" && power > 20) continue;
          const options = { ...sizes, extractor };
          const run = (): Promise<number> => librarySeconds([options]);
          await warmUp({ run });
          const [ours, theirs] = await inTurns([
            async () =>
              extractor === "toeplitz" ? median([await run(), await run(), await run()]) : run(),
            () => ask(`scipy ${n} ${m}`),
          ], power > 20 || extractor === "rsh" ? 3 : 21);
          row(
            `${extractor}, 2^${power}`,
            ...[
              1e3 * ours,
              1e3 * theirs,
              theirs / ours,
            ]
              .map(figure),
          );
        }
      }
    }),

  python: () =>
    withPeer(async (ask) => {
      const kinds = ["toeplitz", "wide"] as const;
      const described = kinds.map((kind) => [
        kind,
        blocksFor(kind).map((options) => ({ ...makePlan(options), options })),
      ]);
      await Deno.writeTextFile(
        `${SCRATCH}/blocks.json`,
        JSON.stringify(Object.fromEntries(described)),
      );
      const [scipy, ...times] = await inTurns([
        () => ask("blocks scipy"),
        ...kinds.flatMap((kind) => [
          () => ask(`blocks ${kind}`),
          () => librarySeconds(blocksFor(kind)),
        ]),
      ], ROUNDS);
      head("from Python", "blocks a second", "times scipy", "time over the library's");
      row("scipy", figure(100 / scipy), "1", "");
      kinds.forEach((kind, i) => {
        const [batch, library] = times.slice(2 * i);
        row(kind, ...[100 / batch, scipy / batch, batch / library].map(figure));
      });

      const source = { ...SOURCES["12-bit ADC"], samples: 2 ** 26 };
      await Deno.writeFile(`${SCRATCH}/source.bin`, fileOf(source));
      head("stream", "speed of Python's over the command's");
      for (const extractor of ["toeplitz", "rsh"]) {
        const job =
          `source.bin --stream ${source.flags} --extractor ${extractor} --new-seed seed.bin --force`;
        const [command, python] = await inTurns([
          async () => (await timed(`extract ${job}`)).seconds,
          () => ask(`stream ${extractor}`),
        ], ROUNDS);
        row(extractor, figure(command / python));
      }
    }),
};

/** Streams of `toeplitz` on sources like those of a laboratory. */
import { SourceCheck } from "../lib/guards/source_check.ts";
import { BitSource, openFile } from "../lib/files/mod.ts";
import { streamBlockBits } from "../lib/plan/mod.ts";
import { BlockCutter } from "../lib/support/block_cutter.ts";
import { sharedBytes } from "../lib/support/shared.ts";
import { makePlan, type UniversalPlan } from "../mod.ts";
import { buildKernel, PROJECT } from "../scripts/native_build.ts";
import { SCRATCH, shell, TREVISAN, TREVISAN_WITH_FFI } from "./programs.ts";
import { fileOf, REAL_SOURCES, type RealSource } from "./real_sources.ts";
import { figure, head, row } from "./tables.ts";
import { timed } from "./whole_process.ts";
import { inTurns, medianSeconds } from "./workloads.ts";

/** Another copy of the project to compare with, whose native kernel has been built. */
const BEFORE = Deno.env.get("BEFORE");
const FILE = `${SCRATCH}/real.bin`;

/** All that the reading thread does with a file, but for sending batches and writing their output. */
async function feed({ sampleBits }: RealSource, plan: UniversalPlan): Promise<void> {
  const source = await BitSource.open(await openFile(FILE, "input"), { role: "input", sampleBits });
  const cutter = new BlockCutter(plan.inputBits);
  const check = new SourceCheck(plan, undefined, { sampleBits, check: true }, true, "copies");
  const room = sharedBytes(2 ** 20);
  let at = 0;
  for await (const chunk of source.chunks) {
    for (const bytes of cutter.cut(chunk)) {
      check.add({ bytes, bits: plan.inputBits });
      check.endBlock();
      room.set(bytes, at = (at + bytes.length) % room.length);
    }
  }
  check.clear();
}

/** The studies, by name. */
export const REAL_STUDIES: Record<string, () => Promise<void>> = {
  async real() {
    await buildKernel();
    await shell("head -c 65536 /dev/urandom > real.seed");
    const commands = [TREVISAN_WITH_FFI, TREVISAN];
    if (BEFORE) commands.push(TREVISAN_WITH_FFI.replaceAll(PROJECT, BEFORE));
    const titles = [
      "native, s",
      "million samples a second",
      "Mbit/s in",
      "peak MiB",
      "WebAssembly, s",
    ];
    head("source", "flags", ...titles, ...BEFORE ? ["before, s", "peak MiB", "speed-up"] : []);
    for (const [name, source] of Object.entries(REAL_SOURCES)) {
      await Deno.writeFile(FILE, fileOf(source));
      const args =
        `extract real.bin --stream --extractor toeplitz --seed real.seed ${source.flags}`;
      const peaks = commands.map(() => 0);
      const [native, wasm, before] = await inTurns(
        commands.map((command, i) => async () => {
          const { seconds, mebibytes } = await timed(args, undefined, command);
          peaks[i] = Math.max(peaks[i], mebibytes);
          return seconds;
        }),
        Number(Deno.env.get("ROUNDS") ?? 5),
      );
      const millions = source.fileBytes / source.sampleBytes / native / 1e6;
      const figures = [native, millions, millions * source.sampleBits, peaks[0], wasm];
      row(
        name,
        `\`${source.flags}\``,
        ...[...figures, ...BEFORE ? [before, peaks[2], before / native] : []].map(figure),
      );
    }
  },

  async reading() {
    head("source", "reading thread, s for each GB of file", "ceiling, million samples a second");
    for (const [name, source] of Object.entries(REAL_SOURCES)) {
      await Deno.writeFile(FILE, fileOf(source));
      const { rate, blockBits = streamBlockBits(rate) } = source;
      const plan = makePlan({ inputBits: blockBits, rate, extractor: "toeplitz" });
      const seconds = await medianSeconds(() => feed(source, plan), 5) * 1e9 / source.fileBytes;
      row(name, figure(seconds), figure(1000 / source.sampleBytes / seconds));
    }
  },
};

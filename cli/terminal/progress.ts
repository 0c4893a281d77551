import { commas, counted, duration } from "../../lib/base/words.ts";
import { system } from "../../lib/io/files/platform.ts";
import { atExit } from "./exit.ts";
import { widthOf } from "./text.ts";

/** A line on standard error that shows how the work goes. */
export interface Progress {
  /** For work of a known length: the share that is done. */
  update(share: number): void;
  /** For a stream with no known end: the blocks and the output bits so far. */
  count(blocks: number, bits: number): void;
  stop(): void;
}

/** A bar, or for work with no `knownEnd` a count, if standard error is a terminal and it is `worthIt`. */
export async function showProgress(worthIt: boolean, knownEnd = true): Promise<Progress> {
  if (!worthIt || !system.stderr.isTerminal()) return { update() {}, count() {}, stop() {} };
  const { SingleBar } = await import("cli-progress");
  const bar = new SingleBar({
    format: knownEnd ? "{bar} {percentage}% {note}" : "{note}",
    barsize: Math.max(5, Math.min(40, widthOf(system.stderr) - 20)),
    barCompleteChar: "█",
    barIncompleteChar: "░",
    clearOnComplete: true,
    // Otherwise it turns the terminal's line wrapping off, which a kill would leave so.
    linewrap: true,
  });
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  const stop = (): void => bar.stop();
  bar.start(1, 0, { note: knownEnd ? "" : "waiting for the first block" });
  atExit(stop);
  return {
    update(share) {
      const left = Math.ceil(elapsed() * (1 - share) / share);
      bar.update(share, { note: share > 0.01 ? `${duration(left)} left` : "" });
    },
    count(blocks, bits) {
      const rate = commas(Math.round(bits / elapsed() / 1000));
      bar.update(0, {
        note: `${counted(blocks, "block")}, ${commas(bits)} bits written, ${rate} kbit/s`,
      });
    },
    stop,
  };
}

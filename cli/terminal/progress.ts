import { atExit } from "./exit.ts";
import { duration, widthOf } from "./text.ts";

/** A bar on standard error. */
export interface Progress {
  update(share: number): void;
  stop(): void;
}

/** A bar with the time left, if standard error is a terminal and the job is `worthIt`. */
export async function showProgress(worthIt: boolean): Promise<Progress> {
  if (!worthIt || !Deno.stderr.isTerminal()) return { update() {}, stop() {} };
  const { SingleBar } = await import("cli-progress");
  const bar = new SingleBar({
    format: "{bar} {percentage}% {left}",
    barsize: Math.max(5, Math.min(40, widthOf(Deno.stderr) - 20)),
    barCompleteChar: "█",
    barIncompleteChar: "░",
    clearOnComplete: true,
  });
  const start = performance.now();
  const stop = (): void => bar.stop();
  bar.start(1, 0, { left: "" });
  atExit(stop);
  return {
    update(share) {
      const seconds = (performance.now() - start) / 1000 * (1 - share) / share;
      bar.update(share, { left: share > 0.01 ? `${duration(Math.ceil(seconds))} left` : "" });
    },
    stop,
  };
}

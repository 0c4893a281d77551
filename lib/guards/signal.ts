/**
 * The part of the monitor that asks whether the signal is still the one that was measured.
 * Interference, a saturated amplifier or a chopped beam can have the laser's level, but not its
 * shape.
 */
import { commas } from "../base/words.ts";
import type { Workspace } from "./check/workspace.ts";
import { bestPredictor } from "./predictor.ts";

/** The samples of a window, and how many earlier ones predict each. */
export const SIGNAL_WINDOW = 32_768;
export const SIGNAL_ORDER = 16;
/** What a whole window may show. The residual is a share of the monitor's fourth number. */
const LIMITS = { leastResidual: 0.75, mostResidual: 1.4, kurtosis: 0.35, skewness: 0.2 };
/** A shorter window has limits that are wider by so many of its greater standard errors. */
const ERRORS = 12;
/** One rare sample can raise the kurtosis of W samples by about this over W. */
const OUTLIER = 1500;

/** Collects the values of one window, and judges them. */
export class SignalWindow {
  readonly #workspace: Workspace;
  readonly #residual: number;
  readonly #values: number;
  readonly #sums: Float64Array;
  /** The samples that it holds. */
  count = 0;

  constructor(workspace: Workspace, residual: number) {
    const figures = SIGNAL_ORDER + 3;
    this.#workspace = workspace;
    this.#residual = residual;
    this.#values = workspace.allocate(4 * (SIGNAL_ORDER + SIGNAL_WINDOW)) + 4 * SIGNAL_ORDER;
    this.#sums = new Float64Array(workspace.bytes.buffer, workspace.allocate(8 * figures), figures);
  }

  /** The address for the next value. */
  get end(): number {
    return this.#values + 4 * this.count;
  }

  /** What is wrong with the samples that it holds, if anything is. It is empty afterwards. */
  takeFault(): string | undefined {
    const [sums, count] = [this.#sums.fill(0), this.count];
    this.count = 0;
    this.#workspace.kernels.signalSums(sums.byteOffset, this.#values, count);
    const variance = sums[0] / count;
    const left = bestPredictor(SIGNAL_ORDER, (i, j) => sums[i - j] / count).variance;
    const skewness = sums[SIGNAL_ORDER + 1] / count / variance ** 1.5;
    const kurtosis = sums[SIGNAL_ORDER + 2] / count / variance ** 2;

    // All of these are zero for a whole window.
    const shortness = 1 / count - 1 / SIGNAL_WINDOW;
    const slack = (spread: number): number =>
      ERRORS * (Math.sqrt(spread / count) - Math.sqrt(spread / SIGNAL_WINDOW));
    // The window's two edges count as errors of the prediction.
    const ofEdges = 2 * SIGNAL_ORDER * variance * shortness;
    const share = left / this.#residual;
    const isUsual = share >= LIMITS.leastResidual * Math.exp(-slack(2)) &&
      (left - ofEdges) / this.#residual <= LIMITS.mostResidual * Math.exp(slack(2));
    if (!isUsual) {
      return `the part of it that cannot be predicted has ${
        commas(100 * share)
      }% of its usual power`;
    }
    if (!(Math.abs(kurtosis - 3) <= LIMITS.kurtosis + slack(24) + OUTLIER * shortness)) {
      return `it is no longer Gaussian, since its kurtosis is ${kurtosis.toFixed(2)} in place of 3`;
    }
    if (!(Math.abs(skewness) <= LIMITS.skewness + slack(6))) {
      return `it is lopsided, with a skewness of ${skewness.toFixed(2)}`;
    }
  }
}

/** An estimate in words. */
import type { Figures } from "../../../lib/analysis/estimators/figures.ts";
import type { NoiseEstimate } from "../../../lib/analysis/noise_estimate.ts";
import { CLAIMED_POWER } from "../../../lib/analysis/noise_model.ts";
import type { RestartEstimate } from "../../../lib/analysis/restarts.ts";
import type { Estimate } from "../../../lib/analysis/statistical_estimate.ts";
import type { AnyEstimate } from "../../../lib/analysis/warnings.ts";
import { commas } from "../../../lib/base/words.ts";
import { labelled, table, wrap } from "../../terminal/text.ts";

/** The names of the estimators. */
export const TITLES: Record<keyof Figures, string> = {
  mostCommonValue: "most common value",
  collision: "collision",
  markov: "Markov",
  compression: "compression",
  tuple: "t-tuple",
  longestRepeat: "longest repeat",
  multiMcw: "MultiMCW",
  lag: "lag",
  multiMmc: "MultiMMC",
  lz78y: "LZ78Y",
};

const ADVICE =
  "Extract your key from a different recording, because the entropy claim must not depend on the secret data. " +
  "For a stream, add --health-tests, which stops the run if the device fails.";
const NO_PROOF =
  "An estimate is also no proof: the output of a cipher scores well, and no test can tell what an " +
  "adversary knows. For QKD or a device-independent experiment, take the entropy from its security proof.";
const WIDE_SAMPLES =
  "The estimators saw only the low 8 bits of each sample, so the figure is a cautious one for the whole sample. " +
  "Extract from the whole samples, because then the check of the claim can see if the signal fades. " +
  "A statistical estimate counts electronic noise as entropy, although an adversary may know that noise. " +
  "If you can record with the laser off, use --noise instead.";

/** What the noise model takes for granted. No recording can show any of it. */
export const NOISE_ASSUMPTIONS: readonly string[] = [
  "The samples are the ADC's own codes. A digital filter, averaging or an oscilloscope's high-resolution mode makes the claim too high.",
  "All that the laser adds is vacuum noise. Classical noise on the light would count as quantum, so check that the variance grows in proportion to the power.",
  "Both noises are Gaussian, steady and independent, and both recordings have the same gain.",
  "The light's other quadrature is no noisier than the measured one.",
];

/** The labelled lines and the paragraphs of one method. */
interface Account {
  readonly table?: string;
  readonly rows: [string, string][];
  /** Rows that stand below the flags. */
  readonly below?: [string, string][];
  readonly paragraphs: string[];
}

/** Rounded down, since a claim must never be rounded up. */
function sixDecimals(value: number): string {
  return (Math.floor(value * 1e6 + 1e-9) / 1e6).toFixed(6);
}

function ofEstimators(
  { literal, bitstring, minEntropy, sampleBits }: Estimate,
  width: number,
): Account {
  const names = Object.keys(TITLES) as (keyof Figures)[];
  const columns = bitstring ? [literal, bitstring] : [literal];
  const cells = names.map((
    name,
  ) => [TITLES[name], ...columns.map((each) => each[name]?.toFixed(6) ?? "-")]);
  const seen = Math.min(8, sampleBits);
  const bySamples = names.find((name) => literal[name] === minEntropy);
  const byBits = names.find((name) => seen * (bitstring?.[name] ?? NaN) === minEntropy);
  const decider = bySamples
    ? `the ${TITLES[bySamples]} estimate`
    : `the ${TITLES[byBits ?? "collision"]} estimate per bit, times ${seen}`;
  return {
    table: table(["estimator", "per sample", ...bitstring ? ["per bit"] : []], cells, width),
    rows: [[
      "Min-entropy",
      `${sixDecimals(minEntropy)} bits per sample, from ${decider}, which is the lowest`,
    ]],
    paragraphs: [
      ...sampleBits > 8 ? [WIDE_SAMPLES] : [],
      ADVICE,
      "This is only the initial estimate of SP 800-90B. It is no validation: --restart-test runs the next step, " +
      `and the IID and conditioning tests are not run. ${NO_PROOF}`,
    ],
  };
}

/** The figures of the noise model. */
export function noiseRows(found: NoiseEstimate): [string, string][] {
  const { on, off, clearance, correlationCost, codeWidth, minEntropy, classicalMinEntropy } = found;
  return [
    ["Laser on", `the noise has a standard deviation of ${commas(on.deviation)} codes`],
    [
      "Laser off",
      `the noise has a standard deviation of ${commas(off.deviation)} codes, in ` +
      `${commas(off.samples)} samples`,
    ],
    ["Clearance", `${clearance.toFixed(1)} dB`],
    ["Widest code", `${commas(codeWidth)} codes at most, where an ideal ADC has 1`],
    ["Correlations", `they cost ${correlationCost.toFixed(3)} bits per sample`],
    [
      "Classical",
      `${sixDecimals(classicalMinEntropy)} bits per sample, if the adversary has no quantum ` +
      "side information. This figure is not a claim",
    ],
    [
      "Min-entropy",
      `${sixDecimals(minEntropy)} bits per sample, against a quantum adversary, with the ` +
      `laser at ${100 * CLAIMED_POWER}% of its power or more`,
    ],
  ];
}

/** What `extract` would notice, and how soon. */
export function monitorNote(
  { noticesFailure, notices: { deadLaser, halfPower, clipping, power } }: NoiseEstimate,
): string {
  const within = (samples: number): string => `within ${commas(samples)} samples`;
  const noticed = [
    noticesFailure && deadLaser && `a dead laser ${within(deadLaser)}`,
    halfPower && `half the laser's power ${within(halfPower)}`,
    `a signal of which 3% is clipped ${within(clipping)}`,
  ].filter(Boolean);
  const missed = noticesFailure && deadLaser
    ? `It may miss a laser that keeps more than ${Math.round(100 * power)}% of its power, or ` +
      "that fails only for a moment, so keep the power steady."
    : "It would NOT notice a dead laser, because the electronic noise alone is nearly as strong. You must monitor the laser in another way.";
  return "These flags turn on the monitor, with which extract would notice " +
    `${new Intl.ListFormat("en").format(noticed as string[])}. ${missed}`;
}

function ofRestarts(
  { cutoff, mostEqual, rows, columns, initialEntropy, minEntropy, sampleBits }: RestartEstimate,
): Account {
  return {
    rows: [
      ["Cutoff", `one value may occur ${commas(cutoff)} times in a row or a column`],
      ["Largest count", `${commas(mostEqual)}, so the sanity check is passed`],
      ["Rows", `${rows.toFixed(6)} bits per sample`],
      ["Columns", `${columns.toFixed(6)} bits per sample`],
      ["Validation", `passed, because both reach half of your ${initialEntropy}`],
      [
        "Min-entropy",
        `${sixDecimals(minEntropy)} bits per sample, which is the lowest of those three figures`,
      ],
    ],
    paragraphs: [
      ...sampleBits > 8 ? [WIDE_SAMPLES] : [],
      ADVICE,
      `The IID and conditioning tests of SP 800-90B are not run. ${NO_PROOF}`,
    ],
  };
}

/** What there is to say of an estimate. */
export function accountOf(found: AnyEstimate, width: number): Account {
  if ("literal" in found) return ofEstimators(found, width);
  if ("cutoff" in found) return ofRestarts(found);
  return {
    rows: noiseRows(found),
    below: NOISE_ASSUMPTIONS.map((text, i) => [i ? "" : "Assumed", text]),
    paragraphs: [
      "No recording can show those assumptions, so you must check them yourself.",
      monitorNote(found),
      ADVICE,
    ],
  };
}

/** The text. `used` says which samples were read, and how. */
export function describe(
  found: AnyEstimate & { flags: string },
  used: string,
  width: number,
): string {
  const account = accountOf(found, width);
  const hopeless = Number(sixDecimals(found.minEntropy / found.sampleBits)) === 0;
  const rows: [string, string][] = [["Input", used], ...account.rows];
  if ("unpredictable" in found) {
    const text =
      "bits per sample, once a tone or a pattern is taken away. The claim takes the lower figure";
    rows.push(["Unpredictable", `${sixDecimals(found.unpredictable!)} ${text}`]);
  }
  const lack = "doubt" in found ? found.doubt : hopeless && "there is no entropy to claim";
  const label = "For extract".padEnd(Math.max(...rows.map(([each]) => each.length)));
  // The flags stay on one line, so that they can be copied.
  const flags = labelled(
    [[label, lack ? `no flags, because ${lack}` : found.flags]],
    lack ? width : Infinity,
  );
  const below = account.below?.map(([name, text]) => [name.padEnd(label.length), text] as const);
  return [
    ...account.table ? [account.table] : [],
    `${labelled(rows, width)}\n${flags}` + (below ? `\n${labelled(below, width)}` : ""),
    ...account.paragraphs.map((text) => wrap(text, width)),
  ].join("\n\n");
}

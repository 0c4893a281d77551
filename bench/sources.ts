/** Simulated sources like those of a laboratory, each claimed a little below its true min-entropy. */

/** A source, and how `extract` is told of it. */
export interface Source {
  readonly flags: string;
  readonly samples: number;
  /** The bytes that store one sample. */
  readonly sampleBytes: 1 | 2;
  /** Gives one sample after another. */
  sampler(): () => number;
}

/** A draw from the standard normal distribution. */
export const normal = (): number =>
  Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());

/** Gaussian noise, in which a share `memory` of each value is added to the next. */
function adc(sampleBits: number, deviation: number, entropy: number, memory = 0): Source {
  const mean = sampleBits === 8 ? 128 : 0;
  return {
    flags: `--sample-bits ${sampleBits} --sample-entropy ${entropy}`,
    samples: 2 ** 27,
    sampleBytes: sampleBits > 8 ? 2 : 1,
    sampler() {
      let latest = 0;
      return () => Math.round(mean + memory * latest + (latest = deviation * normal()));
    },
  };
}

/** The sources, by name. */
export const SOURCES = {
  "8-bit ADC": adc(8, 20, 5),
  "12-bit ADC": adc(12, 300, 9),
  "12-bit ADC, filtered": adc(12, 300, 9.4, 0.4),
  "clicks": {
    flags: "--sample-bits 1 --rate 0.8",
    samples: 2 ** 28,
    sampleBytes: 1,
    sampler: () => () => Number(Math.random() < 0.45),
  },
  "uniform bytes": {
    flags: "--rate 0.5",
    samples: 2 ** 28,
    sampleBytes: 1,
    sampler: () => () => Math.floor(256 * Math.random()),
  },
} satisfies Record<string, Source>;

/** A source's file. */
export function fileOf({ sampleBytes, samples: length, sampler }: Source): Uint8Array {
  const samples = sampleBytes === 1 ? new Uint8Array(length) : new Int16Array(length);
  const next = sampler();
  for (let i = 0; i < length; i++) samples[i] = next();
  return new Uint8Array(samples.buffer);
}

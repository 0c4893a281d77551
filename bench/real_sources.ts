/** Simulated sources like those of a laboratory, each claimed a little below its true min-entropy. */

/** A source, and how `extract` is told of it. */
export interface RealSource {
  readonly flags: string;
  /** The claim per bit, and the length of a block if the flags give one. */
  readonly rate: number;
  readonly blockBits?: number;
  readonly sampleBits: number;
  /** The bytes that store one sample. */
  readonly sampleBytes: number;
  readonly fileBytes: number;
  /** Gives one sample after another. */
  sampler(): () => number;
}

const normal = (): number =>
  Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());

/** Gaussian noise, in which a share `memory` of each value is added to the next. */
function adc(sampleBits: number, deviation: number, entropy: number, memory = 0): RealSource {
  const mean = sampleBits === 8 ? 128 : 0;
  return {
    flags: `--sample-bits ${sampleBits} --sample-entropy ${entropy}`,
    rate: entropy / sampleBits,
    sampleBits,
    sampleBytes: Math.ceil(sampleBits / 8),
    fileBytes: 2 ** 26,
    sampler() {
      let latest = 0;
      return () => Math.round(mean + memory * latest + (latest = deviation * normal()));
    },
  };
}

const EIGHT_BITS = adc(8, 20, 5);

/** The sources, by name. */
export const REAL_SOURCES: Record<string, RealSource> = {
  "8-bit ADC": EIGHT_BITS,
  "8-bit ADC, short blocks": {
    ...EIGHT_BITS,
    flags: `${EIGHT_BITS.flags} -n 2048`,
    blockBits: 2048,
  },
  "12-bit ADC": adc(12, 300, 9),
  "12-bit ADC, filtered": adc(12, 300, 9.4, 0.4),
  "16-bit ADC": adc(16, 3000, 12),
  "clicks": {
    flags: "--sample-bits 1 --rate 0.8",
    rate: 0.8,
    sampleBits: 1,
    sampleBytes: 1,
    fileBytes: 2 ** 26,
    sampler: () => () => Number(Math.random() < 0.45),
  },
  "uniform bytes": {
    flags: "--rate 0.5",
    rate: 0.5,
    sampleBits: 8,
    sampleBytes: 1,
    fileBytes: 2 ** 28,
    sampler: () => () => Math.floor(256 * Math.random()),
  },
};

/** A source's file. */
export function fileOf({ sampleBytes, fileBytes, sampler }: RealSource): Uint8Array {
  const samples = sampleBytes === 1 ? new Uint8Array(fileBytes) : new Int16Array(fileBytes / 2);
  const next = sampler();
  for (let i = 0; i < samples.length; i++) samples[i] = next();
  return new Uint8Array(samples.buffer);
}

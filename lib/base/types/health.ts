/** What the health tests assume, and where they fail. A report holds this as it is. */
export interface HealthCutoffs {
  /** H. */
  readonly sampleEntropy: number;
  /** The logarithm of α, the chance of a false alarm at one sample or window. */
  readonly log2Alpha: number;
  /** So many equal samples in a row fail. */
  readonly repetitionCutoff: number;
  /** So many in a window of W that equal its first fail. Past W, none does. */
  readonly proportionCutoff: number;
  readonly window: number;
}

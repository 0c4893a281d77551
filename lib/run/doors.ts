/**
 * All that differs between the ways into a run. A new door gets the strictest one, `USUAL`. Each of
 * the others was released with some leniency, and keeps it so that programs go on working.
 */

/** What a door lets through. */
export interface Door {
  /** Another seed than the one that a report names gives a warning, and no error. */
  readonly takesAnySeed?: boolean;
  /** Bytes are packed bits, whatever they look like. What would be refused is a warning. */
  readonly trustsBytes?: boolean;
  /**
   * A plan is an object that is used as it is. It must still be sound, but is not read as a file.
   */
  readonly takesPlanAsIs?: boolean;
  /** A source that was opened before the call stays open if the run cannot start. */
  readonly leavesSourceOpen?: boolean;
  /** A stream with no whole block gives a warning, and no error. */
  readonly mayBeEmpty?: boolean;
}

/** `openRun`, Python, and the requests of `batch` that name a command. */
export const USUAL: Door = {};

/** `trevisan extract`. */
export const COMMAND: Door = { takesAnySeed: true };

/** The requests of `batch` that name no command. */
export const BARE_REQUEST: Door = { trustsBytes: true };

/** `extract` and `ExtractStream`, which take packed bits. */
export const PACKED: Door = {
  trustsBytes: true,
  takesPlanAsIs: true,
  leavesSourceOpen: true,
  mayBeEmpty: true,
};

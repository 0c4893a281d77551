/** Every size limit of the product. Each is checked before the memory for it is allocated. */

/** The longest source that can be planned for. */
export const MAX_PLANNED_BITS = 2 ** 50;
/** The most that is held in memory: an output, a stream's block, or the source of `xor` or `lu`. */
export const MAX_HELD_BITS = 2 ** 35;
/** The most that is read from a pipe whose length nobody stated. */
export const MAX_PIPE_BITS = 2 ** 29;
/** The longest seed that can be made or used. It keeps the order of a design's field within 2^16. */
export const MAX_SEED_BITS = 2 ** 32;
/** The longest sub-seed that the planner considers. */
export const MAX_SET_SIZE = 2 ** 18;
/** The largest field of `rsh` and `wide`. */
export const MAX_FIELD_BITS = 4096;
/** The widest index of `xor`. */
export const MAX_INDEX_BITS = 64;
/** The most blocks in a design. */
export const MAX_BLOCKS = 1024;
/** The largest plan file or report. */
export const MAX_PLAN_BYTES = 2 ** 20;
/** The most positions (sets times set size) in a stored or exported design. */
export const MAX_DESIGN_ENTRIES = 2 ** 28;
/** The most workers for one job. */
export const MAX_WORKERS = 256;
/** The widest sample, which only text can hold. */
export const MAX_SAMPLE_BITS = 1024;
/** The most bytes of a sample in a binary form. */
export const MAX_SAMPLE_BYTES = 8;
/** The longest record of a raw table. */
export const MAX_RECORD_BYTES = 2 ** 24;
/** The longest line that `batch` takes. */
export const MAX_REQUEST_BYTES = 2 ** 27;
/** The most bytes of one input that may follow such a line. */
export const MAX_ATTACHED_BYTES = 2 ** 32;
/** The fewest samples to estimate from. With these some tuple always repeats. */
export const FEWEST_ESTIMATED = 1000;
/** The most samples to estimate from. Each of their bits takes about 20 bytes. */
export const MAX_ESTIMATED = 2 ** 25;
/** How many bytes of a seed and a source are compared, to see whether one is a copy of the other. */
export const COMPARED_BYTES = 64;
/** The most lists and objects inside each other, in a plan file or a request. */
export const MAX_JSON_DEPTH = 64;
/** The widest sample of the noise model and the monitor. */
export const MAX_MONITORED_BITS = 24;

/** The versions of the plan and of the report that this release reads. */
export const VERSIONS: readonly number[] = [1, 2, 3, 4];

/** The most characters of a note. Its report must still open. */
export const MAX_NOTE_LENGTH = 4096;

/** The most sets of a greedy design. The time to make one grows with their square. */
export const MAX_GREEDY_SETS = 16_384;

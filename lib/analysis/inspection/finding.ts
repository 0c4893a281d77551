import type { SourceOptions } from "../../io/formats/options.ts";

/** Something that the user should know of, and the options that would fix it if any would. */
export interface Finding {
  readonly text: string;
  readonly reading?: SourceOptions;
}

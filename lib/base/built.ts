/**
 * The URL of the product's folder in its relocatable build, which ends in a slash. In the source there is none,
 * and each module knows its own place. scripts/bundle.ts puts another module in the place of this one.
 */
export const BUILT_FOLDER: string | undefined = undefined;

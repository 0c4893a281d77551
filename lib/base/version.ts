/** The package's version. A test holds it to the one in deno.json and package.json. */
export const VERSION = "0.4.0";

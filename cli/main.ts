/**
 * The `trevisan` command. Run it with `--help`.
 *
 * @module
 */
import { main } from "./program.ts";

// A read from standard input may still be waiting, and would keep the process alive.
Deno.exit(await main(Deno.args));

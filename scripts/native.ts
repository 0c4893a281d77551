/** `deno task native`: builds the native kernel. With --optional, it is no error if that cannot be done. */
import { messageOf } from "../lib/base/words.ts";
import { chooseKernel } from "../lib/engine/choose_kernel.ts";
import { buildKernel, LIBRARY } from "./native_build.ts";

try {
  await buildKernel();
  console.log(`Built the native kernel (${chooseKernel("native").toUpperCase()}): ${LIBRARY}`);
} catch (error) {
  const isOptional = Deno.args.includes("--optional");
  console.error(
    `${isOptional ? "Going on without the native kernel" : "error"}: ${messageOf(error)}`,
  );
  Deno.exit(isOptional ? 0 : 1);
}

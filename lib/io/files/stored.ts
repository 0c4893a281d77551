/** The bytes of a stored plan or report. */
import { MAX_PLAN_BYTES } from "../../base/types/limits.ts";
import { ByteReader } from "../formats/byte_reader.ts";
import { openFile } from "./input_file.ts";

/** All of them, or one more than the limit if the file is too long. */
export async function readPlanBytes(path: string): Promise<Uint8Array> {
  const file = await openFile(path, "plan");
  try {
    return await new ByteReader(file.chunks).read(MAX_PLAN_BYTES + 1);
  } finally {
    file.close?.();
  }
}

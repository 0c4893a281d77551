/** Picks how to write to a path. */
import { InputError } from "../../base/errors.ts";
import { AtomicFile, exists } from "./atomic_file.ts";
import { type Output, writeError } from "./output.ts";
import { assertInherited, descriptorOf, identityOf, isStdout, statOf } from "./paths.ts";
import { isWindowsNull } from "./platform.ts";
import { StreamOutput } from "./stream_output.ts";

/** An output that only counts what it is given. */
function nowhere(name: string): Output {
  const write = (bytes: Uint8Array): void => void (output.written += bytes.length);
  const output = {
    name,
    isTerminal: false,
    written: 0,
    write,
    writeNow: write,
    publish() {},
    truncate() {},
    discard() {},
  };
  return output;
}

/** Prepares a file, a device or pipe, or standard output for "-". A `secret` file gets mode 0600. A named pipe is ready once it has a reader. */
export function openOutput(
  path: string,
  { secret, force, onWarning }: {
    secret: boolean;
    force: boolean;
    onWarning?: (message: string) => void;
  },
): Output | Promise<Output> {
  if (isStdout(path)) return StreamOutput.standard(1);
  if (isWindowsNull(path)) return nowhere(path);
  assertInherited(path);
  // A file that the shell has opened, such as a log, is added to and never replaced.
  const isLog = identityOf(2) !== undefined && identityOf(2) === identityOf(path);
  if (isLog && secret) {
    throw new InputError(
      `${path} is also the file that receives error messages. Write the bits to a separate file.`,
    );
  }
  if (isLog || descriptorOf(path) === 2) return StreamOutput.standard(2);
  const info = statOf(path);
  const isStream = info && !info.isFile || descriptorOf(path) !== undefined;
  if (info?.isDirectory) throw new InputError(`${path} is a directory. Give the name of a file.`);
  if (info && !isStream && !force) throw exists(path);
  if (isStream) return StreamOutput.open(path);
  try {
    return new AtomicFile(
      path,
      info ? Deno.realPathSync(path) : path,
      secret ? 0o600 : 0o666,
      force,
      onWarning,
    );
  } catch (error) {
    throw writeError(path, error);
  }
}

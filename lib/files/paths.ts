/** Which file a path means. One file can go by many names. */
import { InputError } from "../support/errors.ts";
import { fileIdentity, folderOf, isInherited, streamInfo } from "./platform.ts";

/** The number of the open file that a path such as /dev/stderr or /dev/fd/3 stands for. */
export function descriptorOf(path: string): number | undefined {
  const standard = ["/dev/stdin", "/dev/stdout", "/dev/stderr"].indexOf(path);
  if (standard >= 0) return standard;
  const [, number] = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path) ?? [];
  return number === undefined ? undefined : Number(number);
}

/** Throws if a path stands for a descriptor that may be one of Deno's own files, such as its cache. */
export function assertInherited(path: string): void {
  const descriptor = descriptorOf(path) ?? 0;
  if (descriptor <= 2 || isInherited(descriptor)) return;
  throw new InputError(
    `${path} is not a pipe that was opened for this command. Give the name of a file, or use standard input or output.`,
  );
}

/** Whether a path means standard input. */
export function isStdin(path: string): boolean {
  return path === "-" || descriptorOf(path) === 0;
}

/** Whether a path means standard output. */
export function isStdout(path: string): boolean {
  return path === "-" || descriptorOf(path) === 1;
}

/** What the system says of a path, if it exists. */
export function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** What tells one regular file from another. A number is a standard stream. */
export function identityOf(path: string | number): string | undefined {
  try {
    const descriptor = typeof path === "number" ? path : isStdin(path) ? 0 : descriptorOf(path);
    if (descriptor !== undefined && descriptor <= 2) return streamInfo(descriptor).identity;
    const info = Deno.statSync(path as string);
    return info.isFile ? fileIdentity(path as string, info) : undefined;
  } catch {
    return undefined;
  }
}

/** The same for a file that is to be written: if it is not there yet, its folder and its name. */
export function targetOf(path: string): string {
  if (isStdout(path)) return identityOf(1) ?? "-";
  const folder = folderOf(path);
  const info = statOf(folder || ".");
  return identityOf(path) ??
    (info ? `${fileIdentity(folder || ".", info)}/${path.slice(folder.length)}` : path);
}

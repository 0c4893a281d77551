/** Which file a path means. One file can go by many names. */
import { InputError } from "../../base/errors.ts";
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

/** What messages call each file. */
export const ROLES = {
  source: "input",
  seed: "seed",
  seedColumn: "seed's column",
  seedRow: "seed's row",
  plan: "plan",
  designFile: "design file",
  extracted: "output",
  noise: "noise",
} as const;

type Paths = Record<string, string | undefined>;

/** Refuses one file in two roles of a run. */
export function assertDistinctRoles(
  inputs: { readonly [Name in keyof typeof ROLES]?: string },
  outputs?: Paths,
): void {
  const names = ["source", "seed", "seedColumn", "seedRow", "plan", "designFile"] as const;
  assertDistinct(Object.fromEntries(names.map((name) => [ROLES[name], inputs[name]])), outputs);
}

/** Refuses one file in two roles, whatever names it goes by. The keys are the roles. */
export function assertDistinct(inputs: Paths, outputs: Paths = {}): void {
  const roles = new Map<string, string>();
  const claim = (role: string, identity: string | undefined): void => {
    if (identity === undefined) return;
    if (roles.has(identity)) {
      throw new InputError(
        `the ${role} and the ${roles.get(identity)} are the same file. Use a separate file ` +
          "for each.",
      );
    }
    roles.set(identity, role);
  };
  for (const [role, path] of Object.entries(inputs)) {
    claim(role, path === undefined ? path : identityOf(path));
  }
  for (const [role, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    claim(role, targetOf(path));
  }
}

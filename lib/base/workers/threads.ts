/**
 * Threads as each platform has them: Web Workers in Deno and browsers, `worker_threads` in Node and
 * Bun.
 */
import { BUILT_FOLDER } from "../built.ts";
import { CAN_SHARE } from "../shared_memory.ts";
import { messageOf } from "../words.ts";

/** One end of the line between two threads. */
export interface Port<In, Out> {
  send(message: Out, transfer?: ArrayBuffer[]): void;
  listen(onMessage: (message: In) => void): void;
}

/** A worker, as its parent sees it. */
export interface Thread {
  send(message: unknown): void;
  /** Takes the place of any earlier listeners. `onFailure` is told why, if it breaks. */
  listen(onMessage: (message: never) => void, onFailure: (reason: string) => void): void;
  /** Sets whether it keeps the program running, where the platform has a way. */
  readonly hold?: (held: boolean) => void;
  end(): void;
}

/** The module that a worker runs. */
export interface Script {
  readonly url: string;
  readonly path: string;
}

interface WebPort {
  onmessage: ((event: MessageEvent) => void) | null;
  postMessage(message: unknown, transfer: ArrayBuffer[]): void;
}

interface NodePort {
  on(event: string, listener: (value: never) => void): void;
  postMessage(message: unknown, transfer: ArrayBuffer[]): void;
}

interface NodeThreads {
  Worker: new (
    url: URL,
    options: object,
  ) => NodePort & Record<"terminate" | "ref" | "unref", () => void>;
  parentPort: NodePort | null;
  workerData: unknown;
}

const platform = globalThis as unknown as WebPort & {
  name?: string;
  location?: { origin: string };
  process?: {
    getBuiltinModule?(name: "node:worker_threads"): NodeThreads;
    getBuiltinModule?(name: "node:os"): { availableParallelism(): number };
  };
};

/** Asked for at run time, so that neither a bundler nor a browser meets an import from Node. */
function nodeThreads(): NodeThreads | undefined {
  // Bun's Web Workers do not know their name.
  if (typeof Worker !== "undefined" && !("Bun" in platform)) return undefined;
  return platform.process?.getBuiltinModule?.("node:worker_threads");
}

/** What starts this platform's threads. */
export function threadMaker(): unknown {
  return nodeThreads()?.Worker ?? globalThis.Worker;
}

/** The processor's threads that this program may use. Node 20 has no `navigator`. */
export function coreCount(): number {
  return globalThis.navigator?.hardwareConcurrency ??
    platform.process?.getBuiltinModule?.("node:os").availableParallelism() ?? 1;
}

function webPort<In, Out>(port: WebPort): Port<In, Out> {
  return {
    send: (message, transfer = []) => port.postMessage(message, transfer),
    listen: (onMessage) => port.onmessage = ({ data }) => onMessage(data),
  };
}

function nodePort<In, Out>(port: NodePort): Port<In, Out> {
  return {
    send: (message, transfer = []) => port.postMessage(message, transfer),
    listen: (onMessage) => port.on("message", onMessage),
  };
}

/**
 * Where a worker's module is. In our own build, its code has moved into a part that it shares with
 * others.
 */
function urlOf({ url, path }: Script): string {
  return BUILT_FOLDER ? `${BUILT_FOLDER}${path}.js` : url;
}

/** Whether workers can run a module and share memory with this thread, without a prompt. */
export function workersAllowed(script: Script): boolean {
  const [url, path] = [urlOf(script), script.path];
  if (!CAN_SHARE) return false;
  // In anyone else's bundle the URL is the application's, which a worker would run all over again.
  const file = String(url).replace(/[?#].*/, "");
  if (!file.endsWith(`/${path}.ts`) && !file.endsWith(`/${path}.js`)) return false;
  if (nodeThreads()) return true;
  if (typeof Worker === "undefined") return false;
  if (typeof Deno === "undefined") {
    return !platform.location || new URL(url).origin === platform.location.origin;
  }
  if (!url.startsWith("file:")) return true;
  return Deno.permissions.querySync({ name: "read", path: new URL(url) }).state === "granted";
}

/**
 * Deno's Web Workers have no public `unref`. Its `worker_threads` have one, but start far more
 * slowly. Ending idle workers instead would cost each call that follows a pause a tenth of a
 * second. So this uses Deno's private method where it can be recognised. A test fails if Deno drops
 * that.
 */
function holderOf(worker: Worker): Thread["hold"] {
  if (typeof Deno === "undefined") return () => {};
  const methods = worker as unknown as Record<symbol, (held: boolean) => void>;
  const symbolsOf = (object: object | null): symbol[] =>
    object
      ? [...Object.getOwnPropertySymbols(object), ...symbolsOf(Object.getPrototypeOf(object))]
      : [];
  const key = symbolsOf(worker).find((symbol) =>
    typeof methods[symbol] === "function" && String(methods[symbol]).includes("unrefOpPromise")
  );
  let isHeld = true;
  return key && ((held) => {
    if (held !== isHeld) methods[key](isHeld = held);
  });
}

/** Starts a worker. */
export function startThread(script: Script): Thread {
  const [url, path] = [urlOf(script), script.path];
  let onMessage = (_: never): void => {};
  let onFailure = (_: string): void => {};
  const listen: Thread["listen"] = (...listeners) => void ([onMessage, onFailure] = listeners);
  const unreadable = (): void => onFailure("its reply could not be read");
  const node = nodeThreads();
  if (node) {
    // The parent's own flags, such as --input-type, need not suit a worker.
    const worker = new node.Worker(new URL(url), { workerData: path, execArgv: [] });
    worker.on("message", (message) => onMessage(message));
    worker.on("error", (error) => onFailure(messageOf(error)));
    worker.on("exit", () => onFailure("it ended"));
    worker.on("messageerror", unreadable);
    const hold = (held: boolean): void => held ? worker.ref() : worker.unref();
    return { send: nodePort(worker).send, listen, hold, end: () => worker.terminate() };
  }
  const worker = new Worker(url, { type: "module", name: path });
  worker.onmessage = ({ data }) => onMessage(data as never);
  worker.onmessageerror = unreadable;
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message ?? "it could not be loaded");
  };
  return {
    send: webPort(worker).send,
    listen,
    hold: holderOf(worker),
    end: () => worker.terminate(),
  };
}

/** The line to the parent, if this thread is a worker that was started for the module at `path`. */
export function portToParent<In, Out>(path: string): Port<In, Out> | undefined {
  if (platform.name === path) return webPort(platform);
  const node = nodeThreads();
  return node?.workerData === path && node.parentPort ? nodePort(node.parentPort) : undefined;
}

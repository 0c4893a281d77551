/** Threads as each platform has them: Web Workers in Deno and browsers, `worker_threads` in Node. */
import { CAN_SHARE } from "../support/bits.ts";
import { messageOf } from "../support/words.ts";

/** One end of the line between two threads. */
export interface Port<In, Out> {
  send(message: Out, transfer?: ArrayBuffer[]): void;
  listen(onMessage: (message: In) => void): void;
}

/** A worker, as its parent sees it. */
export interface Thread<In, Out> extends Port<In, Out> {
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
  Worker: new (url: URL, options: object) => NodePort & { terminate(): void };
  parentPort: NodePort | null;
  workerData: unknown;
}

const platform = globalThis as unknown as WebPort & {
  name?: string;
  location?: { origin: string };
  process?: { getBuiltinModule?(name: string): NodeThreads };
};

/** Asked for at run time, so that neither a bundler nor a browser meets an import from Node. */
function nodeThreads(): NodeThreads | undefined {
  if (typeof Worker !== "undefined") return undefined;
  return platform.process?.getBuiltinModule?.("node:worker_threads");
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

/** Whether workers can run a module and share memory with this thread, without a prompt. */
export function workersAllowed({ url, path }: Script): boolean {
  if (!CAN_SHARE) return false;
  // In a bundle the URL is the application's, which a worker would run all over again.
  const file = String(url).replace(/[?#].*/, "");
  if (!file.endsWith(`/${path}.ts`) && !file.endsWith(`/${path}.js`)) return false;
  if (typeof Worker === "undefined") return !!nodeThreads();
  if (typeof Deno === "undefined") {
    return !platform.location || new URL(url).origin === platform.location.origin;
  }
  if (!url.startsWith("file:")) return true;
  return Deno.permissions.querySync({ name: "read", path: new URL(url) }).state === "granted";
}

/** Starts a worker. `onFailure` is told why, if it breaks. */
export function startThread<In, Out>(
  { url, path }: Script,
  onFailure: (reason: string) => void,
): Thread<In, Out> {
  const unreadable = (): void => onFailure("its reply could not be read");
  const node = nodeThreads();
  if (node) {
    // The parent's own flags, such as --input-type, need not suit a worker.
    const worker = new node.Worker(new URL(url), { workerData: path, execArgv: [] });
    worker.on("error", (error) => onFailure(messageOf(error)));
    worker.on("messageerror", unreadable);
    return { ...nodePort<In, Out>(worker), end: () => worker.terminate() };
  }
  const worker = new Worker(url, { type: "module", name: path });
  worker.onmessageerror = unreadable;
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message ?? "it could not be loaded");
  };
  return { ...webPort<In, Out>(worker), end: () => worker.terminate() };
}

/** The line to the parent, if this thread is a worker that was started for the module at `path`. */
export function portToParent<In, Out>(path: string): Port<In, Out> | undefined {
  if (platform.name === path) return webPort(platform);
  const node = nodeThreads();
  return node?.workerData === path && node.parentPort ? nodePort(node.parentPort) : undefined;
}

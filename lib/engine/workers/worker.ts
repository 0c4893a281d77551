/** The engine as a service. This module is also what its workers run. */
import { loadModule } from "../../base/own_module.ts";
import type { Pool } from "../../base/workers/pool.ts";
import { serve, type Service } from "../../base/workers/service.ts";
import { Engine } from "../engine.ts";
import type { Job, Task } from "../job.ts";

/** What a pool needs to run the engine. */
export const ENGINE: Service<Job, Task, Uint8Array<ArrayBuffer>> = {
  url: import.meta.url,
  path: "lib/engine/workers/worker",
  prepare: ({ module }) => module && loadModule(module),
  start: (job) => new Engine(job),
};

/** A pool of engines. */
export type EnginePool = Pool<Job, Task, Uint8Array<ArrayBuffer>>;

serve(ENGINE);

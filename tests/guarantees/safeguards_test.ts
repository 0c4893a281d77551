// Precautions that change no result, so that only a test which watches for them can miss them.
import assert from "node:assert/strict";
import { Machine } from "../../lib/engine/machine.ts";
import { NativeField } from "../../lib/engine/field/native_field.ts";
import { openOutput } from "../../lib/io/files/output_file.ts";
import { Workspace } from "../../lib/guards/check/workspace.ts";
import { ClaimCheck } from "../../lib/guards/claim_check.ts";
import { extract, makePlan, makeSeed } from "../../mod.ts";
import { KERNELS, shake } from "../support.ts";

/** Runs `body` while `onCall` hears of every call of a method. */
async function watching(owner, name, onCall, body) {
  const real = owner[name];
  owner[name] = function (...args) {
    onCall.apply(this, args);
    return real.apply(this, args);
  };
  try {
    await body();
  } finally {
    owner[name] = real;
  }
}

async function inFolder(body) {
  const folder = Deno.makeTempDirSync();
  const output = await openOutput(`${folder}/key`, { secret: true, force: false });
  try {
    await output.write(Uint8Array.of(1));
    await body(output, `${folder}/key`);
  } finally {
    output.discard();
    Deno.removeSync(folder, { recursive: true });
  }
}

const leavesOpen = { sanitizeResources: false };

Deno.test(
  "a file that appears during the run is not overwritten",
  leavesOpen,
  () =>
    inFolder(async (output, path) => {
      Deno.writeTextFileSync(path, "someone else's");
      await assert.rejects(async () => await output.publish(), /already exists/);
      assert.equal(Deno.readTextFileSync(path), "someone else's");
    }),
);

Deno.test(
  "the folder is flushed once the file has its name",
  { ...leavesOpen, ignore: Deno.build.os === "windows" },
  () =>
    inFolder(async (output, path) => {
      const flushed = [];
      await watching(Deno.FsFile.prototype, "syncSync", function () {
        if (this.statSync().isDirectory) flushed.push([...Deno.readFileSync(path)]);
      }, () => output.publish());
      assert.deepEqual(flushed, [[1]]);
    }),
);

Deno.test("every run has its own key for the fingerprints", async () => {
  const keys = new Set();
  for (let run = 0; run < 3; run++) {
    const workspace = Workspace.borrow();
    const { kernels } = workspace;
    workspace.kernels = {
      ...kernels,
      fingerprint(prints, key, ...rest) {
        keys.add(workspace.bytes.slice(key, key + 64).toHex());
        kernels.fingerprint(prints, key, ...rest);
      },
    };
    workspace.giveBack();
    const check = new ClaimCheck({ inputBits: 2 ** 16, minEntropy: 2 ** 15 }, 8);
    check.add({ bytes: shake("same source", 2 ** 16), bits: 2 ** 16 });
    await check.endBlock("the input");
    check.clear();
    workspace.kernels = kernels;
  }
  assert.equal(keys.size, 3);
});

Deno.test(
  "the native kernel's stack is cleared after a job",
  { ignore: KERNELS.length < 2 },
  async () => {
    const plan = makePlan({ inputBits: 2 ** 16, minEntropy: 2 ** 15 });
    const calls = [];
    const job = () =>
      extract(plan, shake("stack", 2 ** 16), makeSeed(plan), { kernel: "native", workers: 0 });
    await watching(
      NativeField.prototype,
      "multiply",
      () => calls.push("multiply"),
      () => watching(NativeField.prototype, "forget", () => calls.push("forget"), job),
    );
    assert.deepEqual([calls[0], calls.at(-1)], ["multiply", "forget"]);

    const machine = Machine.borrow();
    const routines = {
      variant: "pmull",
      clear_stack: () => calls.push("clear_stack"),
    };
    new NativeField(machine, [63, 1, 0], routines).forget();
    machine.giveBack();
    assert.equal(calls.at(-1), "clear_stack");
  },
);

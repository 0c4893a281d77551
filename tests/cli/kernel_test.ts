// Which kernel is used, and what happens when the native one is missing, forbidden or faulty.
import assert from "node:assert/strict";
import { KERNELS, SLOW } from "../support.ts";
import { ROOT, shellTest } from "./shell.ts";

const JOB = "extract source.bin --rate 0.5 --seed seed.bin";
const LIBRARY = "dist/native/kernel.so";
const needsNative = { ignore: KERNELS.length < 2 };
const inFolder = (folder) =>
  `deno run -q -R -W -E --allow-ffi=${folder}/${LIBRARY} ${folder}/cli/main.ts`;
// Without package.json the lock file would not fit, and Deno would ask the registry again.
const COPY =
  `mkdir ../copy && cp -r "${ROOT}"/{cli,lib,mod.ts,deno.json,deno.lock,package.json} ../copy`;

shellTest("the native kernel gives the same bits, and the summary names it", async ({ run }) => {
  const native = await run(`${inFolder(ROOT)} ${JOB} --workers 2 | tee key.bin`);
  const wasm = await run(`${inFolder(ROOT)} ${JOB} --kernel wasm`);
  assert.match(native.err, /Kernel +native \((V?PCLMULQDQ|AVX2|AVX512|PMULL)\)/);
  assert.match(wasm.err, /Kernel +WebAssembly/);
  assert.deepEqual(native.bytes, wasm.bytes);
  await run(
    `${inFolder(ROOT)} ${JOB.replace("extract", "verify")} --extracted key.bin --kernel native`,
  );
}, needsNative);

shellTest("without permission, auto is quiet and native is refused", async ({ run, refuses }) => {
  assert.equal((await run(`trevisan ${JOB} --quiet`)).err, "");
  for (const job of [JOB, `${JOB} --stream -n 8192`, "params -n 2^20 --rate 0.5"]) {
    await refuses(`trevisan ${job} --kernel native`, 2, /native kernel cannot be used.*deno task/);
  }
});

shellTest("a library in the working directory is never loaded", async ({ run, refuses }) => {
  await run(`${COPY} && mkdir -p dist/native && cp "${ROOT}/${LIBRARY}" dist/native`);
  const command = `LD_LIBRARY_PATH=$PWD/dist/native deno run -q -A ../copy/cli/main.ts ${JOB}`;
  await refuses(`${command} --kernel native`, 2, /has not been built/);
}, needsNative);

shellTest("a faulty library gives a warning, and the right bits", async ({ run, refuses }) => {
  const { bytes } = await run(`trevisan ${JOB}`);
  await run(`${COPY} && mkdir -p ../copy/dist/native && cp -r "${ROOT}/scripts" ../copy`);
  const faults = {
    "could not be loaded": `echo junk > ../copy/${LIBRARY}`,
    "known answer": "sed -i.old 's/p\\[W - 1\\] &= f->top_mask;//' ../copy/lib/native/kernel.c" +
      ` && CC="\${CC:-cc} -Dalways_inline=unused" deno run -q -A ../copy/scripts/native.ts --optional`,
  };
  for (const [cause, spoil] of Object.entries(faults)) {
    await run(spoil);
    const result = await run(`${inFolder("../copy")} ${JOB} --quiet`);
    assert.match(result.err, new RegExp(`^warning: .*${cause}.*\n$`));
    assert.deepEqual(result.bytes, bytes);
    await refuses(`${inFolder("../copy")} ${JOB} --kernel native`, 2, new RegExp(cause));
  }
}, { ignore: needsNative.ignore || SLOW.ignore });

shellTest("a library that was built from other C is faulty", async ({ run, refuses }) => {
  await run(
    `${COPY} && cp -r "${ROOT}/dist/native" ../copy/native && mkdir ../copy/dist && mv ../copy/native ../copy/dist`,
  );
  const job = `${inFolder("../copy")} ${JOB} --kernel native`;
  await run(job);
  await run("echo '// A later version.' >> ../copy/lib/native/vector.h");
  await refuses(job, 2, /another version of the code/);
  // Without the C files, the noted digest is used.
  await run(`rm ../copy/lib/native/*.[ch] && ${job}`);
  await run("echo 'export const NOTED_DIGEST = 1;' > ../copy/lib/native/noted_digest.ts");
  await refuses(job, 2, /another version of the code/);
}, needsNative);

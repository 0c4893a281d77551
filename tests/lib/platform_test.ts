// The branches for Windows and macOS, and writes that are turned away, with the system calls replaced.
import assert from "node:assert/strict";
import { ClosedPipe, writeError } from "../../lib/io/files/output.ts";
import { openOutput } from "../../lib/io/files/output_file.ts";
import { PieceWriter, Progress } from "../../lib/io/files/piece_writer.ts";
import {
  atomicPipeBytes,
  endingSignals,
  fileIdentity,
  folderOf,
  streamInfo,
  system,
} from "../../lib/io/files/platform.ts";
import { shake } from "../support.ts";

function on(calls, body) {
  const real = { ...system };
  Object.assign(system, calls);
  try {
    return body();
  } finally {
    Object.assign(system, real);
  }
}
const fail = (message, code) => () => {
  throw Object.assign(new Error(message), { code });
};

Deno.test("a Windows console or pipe counts as a pipe", () => {
  const likeFile = () => ({
    isFile: () => true,
    isCharacterDevice: () => false,
    size: 9,
    dev: 1,
    ino: 2,
  });
  assert.deepEqual(on({ os: "windows", fstat: fail("Incorrect function.") }, () => streamInfo(1)), {
    kind: "pipe",
  });
  assert.deepEqual(on({ os: "windows", fstat: likeFile }, () => streamInfo(0)), { kind: "pipe" });
  assert.deepEqual(on({ os: "darwin", fstat: likeFile }, () => streamInfo(0)), {
    kind: "file",
    size: 9,
    identity: "1:2",
  });
});

Deno.test("on Windows, files whose ids round to one number are still told apart", () =>
  on({ os: "windows", realPath: (path) => `C:\\lab\\${path}` }, () => {
    const [a, b, again] = ["a.bin", "b.bin", "A.BIN"].map((name) =>
      fileIdentity(name, { dev: 7, ino: 2 ** 60 })
    );
    assert(a !== b && a === again);
    assert.equal(folderOf("C:\\lab\\a.bin"), "C:\\lab\\");
  }));

Deno.test("Ctrl+Break is caught on Windows, and macOS has its own numbers", () => {
  assert.equal(on({ os: "windows" }, endingSignals).SIGBREAK, 21);
  assert.deepEqual(on({ os: "darwin" }, () => [endingSignals().SIGUSR1, atomicPipeBytes()]), [
    30,
    512,
  ]);
});

Deno.test("a disk that cannot flush keeps the key with a warning, and one that fails to does not", () => {
  const folder = Deno.makeTempDirSync();
  const warnings = [];
  const save = (name, sync) =>
    on({ sync }, () => {
      const output = openOutput(`${folder}/${name}`, {
        secret: true,
        force: false,
        onWarning: (text) => warnings.push(text),
      });
      output.writeNow(Uint8Array.of(1, 2));
      try {
        output.publish();
        output.publish();
      } finally {
        output.discard();
      }
    });
  save("share", fail("Operation not supported (os error 45)", "ENOTSUP"));
  assert.throws(
    () => save("broken", fail("Input/output error (os error 5)", "EIO")),
    /input\/output error/,
  );
  assert.deepEqual([...Deno.readDirSync(folder)].map(({ name }) => name), ["share"]);
  assert.deepEqual([[...Deno.readFileSync(`${folder}/share`)], warnings.length], [[1, 2], 1]);
  save("on macOS", fail("Inappropriate ioctl for device (os error 25)", "ENOTTY"));
  assert.equal(warnings.length, 2);
  Deno.removeSync(folder, { recursive: true });
});

Deno.test("a write that is turned away is repeated only where nothing can have been taken", async () => {
  const bytes = shake("pieces", 8 * 20000);
  for (
    const [isBuffered, method] of [true, false].flatMap((
      each,
    ) => [[each, "write"], [each, "writeNow"]])
  ) {
    const received = [];
    let calls = 0;
    const write = (piece) => {
      const isRefused = ++calls % 3 === 0;
      // A buffer may have taken a part of a write that fails.
      if (!isRefused || isBuffered) received.push(...piece.subarray(0, 700));
      if (isRefused) throw new Deno.errors.WouldBlock();
      return Math.min(700, piece.length);
    };
    const writer = new PieceWriter(
      "the socket",
      { write, writeSync: write },
      isBuffered,
      new Progress(),
    );
    const writing = (async () => await writer[method](bytes))();
    await (isBuffered ? assert.rejects(writing, /non-blocking/) : writing);
    assert.deepEqual(
      Uint8Array.from(received),
      isBuffered ? bytes.subarray(0, received.length) : bytes,
    );
  }
});

Deno.test("a write error gives the advice that fits its cause, and NUL takes everything", () => {
  const errorOf = (message, code) => writeError("key", Object.assign(new Error(message), { code }));
  assert(
    errorOf("No process is on the other end of the pipe. (os error 233)") instanceof ClosedPipe,
  );
  const cases = [
    [
      "The system cannot find the path specified. (os error 3): open 'x'",
      "ENOENT",
      /specified\. Check that the folder exists/,
    ],
    ["No space left on device (os error 28)", "ENOSPC", /device\. Free some space/],
    ["Permission denied (os error 13)", "EACCES", /denied\. Choose a place/],
    ["Input/output error (os error 5)", "EIO", /error\. Check the file or device/],
  ];
  for (const [message, code, advice] of cases) assert.match(errorOf(message, code).message, advice);
  const output = on({ os: "windows" }, () => openOutput("NUL", { secret: true, force: false }));
  output.writeNow(new Uint8Array(5));
  output.publish();
  assert.equal(output.written, 5);
});

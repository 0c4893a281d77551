import assert from "node:assert/strict";
import { openOutput } from "../../lib/io/files/output_file.ts";
import { flagsTest, shake, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

const FLAGS = "--rate 0.1 --seed seed.bin";
const STREAM = "--stream -n 4096 --rate 0.5 --seed seed.bin";
const BLOCK_BYTES = 217;
const linux = { ignore: Deno.build.os !== "linux" };

shellTest(
  "a stream sums its errors, drops a part block, and verifies",
  async ({ run, write, read }) => {
    write("long.bin", shake("long", 4096 * 600 + 80));
    const { err } = await run(`cat long.bin | trevisan extract ${STREAM} -o out.bin`);
    assert.match(err, /600 blocks.*incomplete last block of 80 bits[^]*2\^-54.77/);
    await run(
      `tail -c +513 long.bin | trevisan extract -n 4096 --rate 0.5 --seed seed.bin | cmp - <(tail -c +218 out.bin | head -c 217); test \${PIPESTATUS[2]} = 0`,
    );
    await run(`trevisan verify long.bin ${STREAM} --extracted out.bin`);
    write("bad.bin", read("out.bin").map((byte, i) => i < BLOCK_BYTES ? byte : ~byte));
    assert.match(
      (await run(`trevisan verify long.bin ${STREAM} --extracted bad.bin --all`, 1)).out,
      /bit 0 of block 2/,
    );
    const limited = await run(`trevisan extract /dev/urandom ${STREAM} --max-total-error 2^-60`);
    assert.deepEqual([limited.bytes.length, /stopped at the limit/.test(limited.err)], [
      16 * BLOCK_BYTES,
      true,
    ]);
  },
);

shellTest("a source that dies keeps its earlier blocks", async ({ run, read }) => {
  const { err } = await run(
    `cat source.bin <(head -c 999 /dev/zero) | trevisan extract ${STREAM} -o out.bin --report r.json`,
    3,
  );
  assert.match(err, /16 blocks[^]*error: block 17 refutes/);
  assert.deepEqual(read("out.bin"), (await run(`trevisan extract source.bin ${STREAM}`)).bytes);
  assert.match((await run("cat r.json")).out, /"blocks": 16,/);
});

shellTest(
  "files are not overwritten without --force, and inputs never",
  async ({ run, refuses, write, read }) => {
    write("old.bin", "old");
    await run("ln -s source.bin link.bin; cp source.bin copy.bin; mkdir folder; : > empty.bin");
    const cases = [
      [`source.bin ${FLAGS} -o old.bin`, /exists.*--force/],
      ["source.bin --rate 0.1 --new-seed old.bin -o new.bin", /exists/],
      [`source.bin ${FLAGS} -o link.bin --force`, /same file/],
      [`source.bin ${FLAGS} -o seed.bin --force`, /same file/],
      [`${FLAGS} -o source.bin --force < source.bin`, /same file/],
      [`source.bin ${FLAGS} >> source.bin`, /same file/],
      ["source.bin --rate 0.1 --new-seed x -o ./x", /same file/],
      ["source.bin --rate 0.1 --seed link.bin", /seed and the input are the same file/],
      ["source.bin -k 300 --error 0.1 --seed copy.bin", /independent/],
      [`folder ${FLAGS}`, /is a directory/],
      [`source.bin ${FLAGS} -o folder`, /is a directory/],
      [`missing.bin ${FLAGS} -o out.bin`, /no such file/],
      [`empty.bin ${FLAGS} -o out.bin`, /empty/],
      [`${STREAM} -o out.bin < /dev/null`, /empty/],
      [`<(head -c 200 source.bin) ${STREAM} -o out.bin`, /1,600 bits, but one block needs 4,096/],
      [`/dev/urandom ${FLAGS}`, /may never end.*--stream/],
      [`<(cat /dev/urandom 2>/dev/null) ${FLAGS}`, /read from a pipe.*--stream/],
      ["source.bin --plan /dev/zero --seed seed.bin", /at most 1,048,576 bytes/],
    ];
    for (const [args, pattern] of cases) await refuses(`trevisan extract ${args}`, 2, pattern);
    assert.deepEqual([read("source.bin"), read("old.bin").length], [shake("cli source", 65536), 3]);
    await run(`trevisan extract source.bin ${FLAGS} -o old.bin --force`);
    assert.equal(read("old.bin").length, 780);
  },
);

shellTest(
  "a full disk leaves no part of a file, and a stream its whole blocks",
  async ({ run, refuses, write, read }) => {
    await refuses(`trevisan extract source.bin ${FLAGS} > /dev/full`, 1, /no space left/);
    // A limit on the size of files stands in for a small disk. Deno must first have written its own cache.
    await run("trevisan design -n 4096 --rate 0.5 -o ../warm.bin");
    const small = "ulimit -f 4096; trevisan";
    await refuses(`${small} design -n 2^17 --rate 0.5 -o design.bin`, 1, /cannot write design.bin/);
    await refuses(
      `${small} extract source.bin --rate 0.7 --extractor xor -m 64 --new-seed s.bin -o out.bin`,
      1,
      /cannot write s.bin/,
    );
    write("long.bin", shake("long", 4096 * 3000));
    const { err } = await run(
      `${small} extract long.bin ${STREAM} --output-format bits -o out.txt`,
      1,
    );
    const blocks = Math.floor(2 ** 22 / 1736);
    assert.equal(read("out.txt").length, blocks * 1736);
    assert.match(err, /2,416 blocks[^]*cannot write out.txt/);
  },
  linux,
);

shellTest(
  "a closed pipe is harmless on the extracted bits, and nowhere else",
  async ({ run, files }) => {
    const { bytes, err } = await run(`trevisan extract /dev/urandom ${STREAM} | head -c 10`);
    assert.deepEqual([bytes.length, err], [10, ""]);
    const closed = "exec 3> >(:); wait $!;";
    await run(
      `${closed} trevisan extract source.bin ${FLAGS} --report r.json >&3 && test -s r.json`,
    );
    const failing = [
      `verify source.bin ${FLAGS} --extracted <(head -c 780 seed.bin) >&3`,
      "extract source.bin --rate 0.1 --new-seed /dev/fd/3 -o key",
      `extract source.bin ${STREAM} --report /dev/fd/3 > /dev/null`,
      "seed -n 4096 --rate 0.5 >&3",
      "design -n 4096 --rate 0.5 >&3",
    ];
    for (const args of failing) {
      assert.match((await run(`${closed} trevisan ${args}`, 1)).err, /error: .* was closed/);
    }
    assert(!files().includes("key"));
  },
  SLOW.ignore ? SLOW : linux,
);

shellTest("no name for a file loses what it holds", async ({ run, refuses }) => {
  await run("mkdir d; ln -s d e; echo before > log");
  await refuses(
    "trevisan extract source.bin --rate 0.1 --new-seed d/x -o e/x --force",
    2,
    /same file/,
  );
  await refuses(`trevisan extract source.bin ${FLAGS} -o --force`, 2, /a flag, not a file/);
  for (const report of ["/dev/stderr 2>>log", "log 2>>log"]) {
    await run(`trevisan extract source.bin ${FLAGS} -q -o key --force --report ${report}`);
  }
  assert.match(
    (await run("cat log")).out,
    /^before\n(\{\n {2}"format": "trevisan-report"[^]*?\n\}\n){2}$/,
  );
}, linux);

// An output stays open until the process ends.
flagsTest("a name that turns out to be an earlier output's is not overwritten", {
  sanitizeResources: false,
}, () => {
  const folder = Deno.makeTempDirSync();
  const [seed, key] = [1, 2].map((byte) => {
    const output = openOutput(`${folder}/x`, { secret: true, force: true });
    output.writeNow(Uint8Array.of(byte));
    return output;
  });
  seed.publish();
  assert.throws(() => key.publish(), /has just written/);
  assert.deepEqual(Deno.readFileSync(`${folder}/x`), Uint8Array.of(1));
  Deno.removeSync(folder, { recursive: true });
});

shellTest("a non-blocking standard output gets every byte once", async ({ run, write }) => {
  write("long.bin", shake("long", 4096 * 1000));
  const nonBlocking = `perl -MFcntl -e 'fcntl(STDOUT, F_SETFL, O_NONBLOCK); exec @ARGV'`;
  const slowly =
    `perl -e 'select(undef, undef, undef, 0.005), print while sysread(STDIN, $_, 5000)'`;
  for (
    const args of [
      `extract long.bin ${STREAM}`,
      `extract long.bin ${STREAM} --output-format hex`,
      "convert <(gzip < long.bin)",
    ]
  ) {
    const due = (await run(`trevisan ${args}`)).bytes;
    assert.deepEqual((await run(`${nonBlocking} trevisan ${args} | ${slowly}`)).bytes, due);
  }
}, linux);

shellTest(
  "a slow reader of a small non-blocking socket gets every byte once",
  async ({ run, write }) => {
    write("long.bin", shake("long", 8 * 600000));
    write(
      "reader.pl",
      `use Socket; use Fcntl;
    socketpair(OURS, THEIRS, AF_UNIX, SOCK_STREAM, 0);
    setsockopt(THEIRS, SOL_SOCKET, SO_SNDBUF, 4096);
    fcntl(THEIRS, F_SETFL, O_NONBLOCK);
    if (!fork) { open(STDOUT, ">&THEIRS"); exec @ARGV }
    close THEIRS; srand 1;
    select(undef, undef, undef, 0.001), print while sysread(OURS, $_, 1 + int rand 3000);
    wait; exit $? >> 8`,
    );
    const command = `trevisan extract long.bin ${STREAM} --extractor toeplitz`;
    assert.deepEqual((await run(`perl reader.pl ${command}`)).bytes, (await run(command)).bytes);
  },
  SLOW.ignore ? SLOW : linux,
);

shellTest(
  "a stream that is ended while its output is blocked reports what was written",
  async ({ run, read }) => {
    // The reader takes one byte, lets the pipe fill, ends the run, and then drains the pipe.
    await run(`mkfifo pipe
    trevisan extract /dev/urandom ${STREAM} --report r.json > pipe & job=$!
    { head -c 1; sleep 2; kill $job; while [ ! -e r.json ]; do sleep 0.1; done; sleep 0.2; cat; } < pipe > out.bin`);
    const { blocks } = JSON.parse(new TextDecoder().decode(read("r.json")));
    assert.equal(blocks, Math.floor(read("out.bin").length / BLOCK_BYTES));
  },
  linux,
);

shellTest("a full disk under --help is a failed write", async ({ refuses }) => {
  for (const args of ["--help", "extract --help", "--version", "completions bash"]) {
    await refuses(`trevisan ${args} > /dev/full`, 1, /cannot write standard output: no space/);
  }
}, linux);

shellTest("an endless stream shows its count on a terminal", async ({ run }) => {
  const command = `(cat source.bin; sleep 2) | trevisan extract ${STREAM} -o out.bin`;
  assert.match(
    (await run(`script -qec '${command}' /dev/null`)).out,
    /16 blocks, 27,776 bits written/,
  );
}, linux);

shellTest("raw bytes are not written to a terminal", async ({ run }) => {
  assert.match(
    (await run(`script -qec 'trevisan extract source.bin ${FLAGS}' /dev/null`, 2)).out,
    /not written to a terminal/,
  );
}, linux);

async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 10));
}

for (
  const [signal, status] of [
    ["SIGHUP", 129],
    ["SIGINT", 130],
    ["SIGQUIT", 131],
    ["SIGTERM", 143],
    ["SIGUSR1", 138],
    ["SIGUSR2", 140],
    ["SIGALRM", 142],
    ["SIGXCPU", 152],
    ["SIGABRT", 134],
  ]
) {
  shellTest(
    `${signal} leaves no part of a file, and a slow stream its whole blocks`,
    async ({ spawn, files, read }) => {
      const job = spawn(
        "trevisan extract /dev/urandom -n 2^26 --rate 0.5 --new-seed s.bin -o out.bin",
      );
      await until(() => files().length === 4);
      job.kill(signal);
      await job.stdin.close();
      assert.deepEqual([(await job.output()).code, files()], [status, ["seed.bin", "source.bin"]]);

      const stream = spawn(
        "trevisan extract --stream -n 4096 --rate 0.5 --new-seed s.bin -o out.bin --report r.json",
      );
      const writer = stream.stdin.getWriter();
      await writer.write(shake("slow", 3 * 4096 + 800));
      await until(() => files().includes("out.bin") && read("out.bin").length === 3 * BLOCK_BYTES);
      assert(files().includes("s.bin"));
      stream.kill(signal);
      const { code, signal: diedOf, stderr } = await stream.output();
      // Older releases of Deno do not let a program signal itself.
      if (!Deno.version.deno.startsWith("2.7.") && signal !== "SIGUSR1") {
        assert.equal(diedOf, signal);
      }
      assert.equal(JSON.parse(new TextDecoder().decode(read("r.json"))).blocks, 3);
      await writer.close();
      assert.deepEqual([code, read("out.bin").length, files().length], [
        status,
        3 * BLOCK_BYTES,
        5,
      ]);
      assert.match(new TextDecoder().decode(stderr), /3 blocks/);
    },
  );
}

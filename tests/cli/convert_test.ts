import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { Command } from "commander";
import { openSource } from "../../cli/files/inputs.ts";
import { flagsFor } from "../../cli/flags/from_table.ts";
import { joinBytes } from "../../lib/base/bits.ts";
import { SOURCE_OPTIONS } from "../../lib/base/options/table.ts";
import { npyHeader } from "../../lib/io/formats/containers/npy_header.ts";
import { InputError, readSource } from "../../mod.ts";
import { bitText, fixture, fixturePath, flagsTest, SLOW } from "../support.ts";
import { shellTest } from "./shell.ts";

const convert = (args) => `trevisan convert ${args} -q --output-format bits`;

const openCase = (file, options) => openSource(fixturePath(`cases/${file}`), options);

/** The bits and the warnings that `convert` gets from a file, or its refusal. Hundreds of cases need no process each. */
async function converted(file, flags, open = openCase) {
  const parser = new Command().exitOverride();
  for (const flag of flagsFor(SOURCE_OPTIONS)) parser.addOption(flag);
  const options = parser.parse(flags.split(" ").filter(Boolean), { from: "user" }).opts();
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  try {
    const source = await open(file, { ...options, onWarning });
    let text = "";
    for await (const { bytes, bits } of source.chunks) text += bitText(bytes, bits);
    return { text, warnings };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}

flagsTest(
  "files as labs save them give their bits, or a refusal that names the cause",
  async () => {
    for (const { file, flags, ...due } of fixture("cases/cases.json")) {
      const { text, warnings, refusal } = await converted(file, flags);
      const name = `${file} ${flags}: ${refusal}`;
      if (due.noticed) assert(refusal || warnings.length > 0, name);
      else if (due.refusalNames !== undefined) {
        const cause = refusal?.slice(refusal.indexOf(": ")).toLowerCase();
        assert(cause?.includes(due.refusalNames.toLowerCase()), name);
      } else if (!refusal || !due.orRefused) {
        assert.equal(text?.length, due.bits, name);
        assert.equal(createHash("sha256").update(text).digest("hex"), due.sha256, name);
      }
    }
  },
);

flagsTest(
  "a pause in a pipe skips no guard, and never gives other bits than the file",
  SLOW,
  async () => {
    const pausingAt = (at) => (file, options) =>
      readSource(
        (async function* () {
          const bytes = Deno.readFileSync(fixturePath(`cases/${file}`));
          yield bytes.subarray(0, at);
          await new Promise((resolve) => setTimeout(resolve, 1500));
          yield bytes.subarray(at);
        })(),
        options,
      );
    await Promise.all(
      fixture("cases/cases.json").map(async ({ file, flags }) => {
        const due = await converted(file, flags);
        await Promise.all([12, 130, 400].map(async (at) => {
          const { text, warnings, refusal } = await converted(file, flags, pausingAt(at));
          const name = `${file} ${flags}, paused at ${at}: ${refusal ?? due.refusal}`;
          assert(text === due.text, name);
          assert(refusal || warnings.length >= due.warnings.length, name);
        }));
      }),
    );
  },
);

shellTest("words that show only after a pause are refused", async ({ refuses }) => {
  const file = `"${fixturePath("cases/word_bits.bin")}"`;
  const pipe = `{ head -c 400 ${file}; sleep 2; tail -c +401 ${file}; }`;
  await refuses(`${pipe} | trevisan convert --sample-bits 1 -o bits`, 2, /Add --sample-bytes 8/);
});

flagsTest("a line of settings is a header only above a table", async () => {
  const read = async (text, column) =>
    (await (await readSource(new TextEncoder().encode(text), { sampleBits: 8, column })).readAll())
      .bytes.toHex();
  for (const settings of ['{"rate": 5000}', "{'channels': [1, 2], 'on': True}"]) {
    for (const end of ["\n", "\r\n"]) {
      assert.equal(await read([settings, "t,x", "0,17", "1,34"].join(end), "x"), "1122");
      assert.equal(await read([settings, "", "17", "34", "51"].join(end)), "112233");
    }
  }
  assert.equal(await read('{"x": 17}\n{"x": 34}\n{"x": 51}\n', "x"), "112233");
  assert.equal(await read('{"a": {"b": 1}\n, "x": [17,\n34,\n51]}', "x"), "112233");
});

shellTest("following a refusal's advice gives the right bits", async ({ run, write, read }) => {
  const bytes = read("source.bin").subarray(0, 600);
  const bits = [...bitText(bytes)].map(Number);
  const lines = (spell) => [...bytes].map(spell).join("\n");
  // Each has the flags given at first, and the values that only the user knows.
  const cases = [
    [Uint8Array.from(bits)],
    [new Uint8Array(BigInt64Array.from(bits, BigInt).buffer)],
    [lines((byte) => byte)],
    [lines((byte) => byte.toString(2))],
    [lines((byte) => byte.toString(16))],
    [lines((byte, i) => `${i},${byte}`)],
    [lines((byte) => `value: ${byte}`)],
    [lines((byte, i) => 256 * i + byte), "--sample-bits 8"],
    [
      new Uint8Array(Uint32Array.from(bytes, (byte, i) => 256 * i + byte).buffer),
      "--sample-bits 8 --keep-low",
    ],
    [bytes, "--sample-bits 24 --byte-order big"],
  ];
  const known = { "--sample-bits": 8, "--column": 2, "--sample-bytes": 4 };
  for (let [file, flags = ""] of cases) {
    write("file", file);
    for (let tries = 0;; tries++) {
      const { out, err } = await run(`${convert(`file ${flags}`)} -o out --force && cat out; :`);
      if (!err) {
        assert.equal(out.trim(), bitText(bytes), flags);
        assert(tries > 0, flags);
        break;
      }
      const [last] = err.split(". ").filter((sentence) => sentence.includes("--")).slice(-1);
      for (
        const [, flag, value = known[flag] ?? ""] of last.matchAll(/(--[a-z-]+)(?: (\d+|big))?/g)
      ) {
        assert(!flags.includes(flag) && tries < 3, `${flags}: ${err}`);
        flags += ` ${flag} ${value}`;
      }
    }
  }
});

shellTest("dumps with offsets and base32 are refused", async ({ refuses }) => {
  for (const dump of ["od", "od -Ax -tx1z", "od -Ad -tu1", "od -tx4 -w32"]) {
    await refuses(`${convert(`<(${dump} source.bin) --sample-bits 8`)}`, 2, /dump with offsets/);
  }
  const xxd = `od -Ax -tx2 source.bin | sed 's/^[0-9a-f]*/00&:/; s/$/  .#.a/'`;
  await refuses(`${convert(`<(${xxd}) --input-format hex`)}`, 2, /dump.*xxd -r/);
  await refuses(convert("<(base32 source.bin)"), 2, /base32/);
  await refuses(convert("<(basenc --base32hex source.bin | tr A-Z a-z)"), 2, /base32/);
});

shellTest(
  "convert and extract write .npy and samples, to files and pipes",
  async ({ run, refuses, read }) => {
    const wav = fixturePath("cases/noise.wav");
    await run(
      `cat ${wav} | trevisan convert -o a.npy; cat ${wav} | trevisan convert --output-format npy | cmp - a.npy`,
    );
    assert.deepEqual(
      read("a.npy"),
      joinBytes([npyHeader("<u2", [1500]), Deno.readFileSync(wav).subarray(44)]),
    );
    const low = await run(
      `trevisan convert ${wav} --sample-bits 3 --keep-low --output-format samples`,
    );
    assert.deepEqual(
      low.bytes,
      read("a.npy").subarray(128).filter((_, i) => i % 2 === 0).map((x) => x & 7),
    );
    await refuses(`trevisan convert ${wav} --output-format samples`, 2, /do not fit in one byte/);
    await refuses("echo 0101 | trevisan convert -o odd", 2, /never padded/);

    for (const flags of ["-m 1001", "--stream -n 4096 -m 1001"]) {
      const extract = `trevisan extract source.bin --rate 0.5 --seed seed.bin ${flags}`;
      const bits = Uint8Array.from(
        (await run(`${extract} --output-format bits`)).out.trim(),
        Number,
      );
      await run(`${extract} --output-format npy -o key.npy --force`);
      assert.deepEqual(read("key.npy"), joinBytes([npyHeader("|u1", [bits.length]), bits]));
      await run(`${extract.replace("extract", "verify")} --extracted key.npy --sample 9`);
    }
  },
);

shellTest(
  "a file whose size shows that it is cut short is refused by its name",
  async ({ run, refuses }) => {
    for (const [file, flags] of [["noise.wav", ""], ["adc_signed.npy", "--sample-bits 12"]]) {
      await run(`head -c -1 ${fixturePath(`cases/${file}`)} > ${file}`);
      await refuses(
        `trevisan convert ${file} ${flags}`,
        2,
        new RegExp(`the input ${file}: its .* header promises`),
      );
    }
  },
);

shellTest(
  "the summary tells of joined columns, and of a checksum that was not reached",
  async ({ run, refuses, write, read }) => {
    write("pairs.txt", read("source.bin").toHex().replace(/(.{8})(.{8})/g, "$1 $2\n"));
    assert.match(
      (await run("trevisan convert pairs.txt -o out")).err,
      /hex, 2 columns joined row by row \(1,024 lines: 1,024 data rows\)/,
    );
    await run("head -c 3M /dev/urandom | gzip | head -c -8 > bad.gz; printf 'checksum' >> bad.gz");
    const extract = "trevisan extract bad.gz -n 4096 --rate 0.5 --seed seed.bin -o key";
    await refuses(extract, 2, /gzip data is damaged/);
    assert.match((await run(`${extract} --stream --max-blocks 2`)).err, /checksum was not reached/);
  },
);

/** The ways out that a message offers, as flags with their values. A stand-in such as N is left to the user. */
function waysOut(message) {
  const advice = message.replace(/\(it becomes.*?\)|(Leave out|leave out|after) [^.]*/g, "");
  const fields = /--column: (.*)\.$/.exec(advice)?.[1].split(", ").map((name) =>
    `--column ${name}`
  );
  const flag = String
    .raw`--(?:differences|keep-low|packed|[a-z-]+ (?:[\d/.,-]*\d|raw|decimal|hex|base64|bits|digits|big|lsb)(?![\w,]))`;
  const runs = advice.match(new RegExp(`${flag}(?:(?: with| and)? ${flag})*`, "g")) ?? [];
  return fields ?? runs.map((run) => run.replace(/ (with|and)/g, ""));
}

flagsTest("following any flag that a refusal suggests leads somewhere", async () => {
  const cases = fixture("cases/cases.json");
  const advised = fixture("cases/advice.json")
    .map(({ file, command }) => ({
      file,
      flags: command.replace(/^\w+ ?|--max-samples \d+/g, ""),
    }));
  let followed = 0;
  async function follow(file, flags, seen) {
    const { text, warnings, refusal } = await converted(file, flags);
    const name = `${file} ${flags}`;
    if (!refusal) {
      // Another column or another width has another right answer.
      const choicesOf = (words) =>
        `${words.match(/--column \S+(?!.*--column)/)} ${
          words.match(/--sample-bits \S+(?!.*--sample-bits)/)
        }`;
      const known = cases.filter((each) =>
        each.file === file && each.sha256 && choicesOf(each.flags) === choicesOf(flags)
      );
      const digest = createHash("sha256").update(text).digest("hex");
      const isRight = known.length === 0 || known.some(({ sha256 }) => sha256 === digest);
      return isRight || warnings.length > 0;
    }
    assert(!seen.includes(refusal) && seen.length < 5, `${name}: ${refusal}`);
    const ends = [];
    for (const way of waysOut(refusal)) {
      ends.push(await follow(file, `${flags} ${way}`, [...seen, refusal]));
    }
    followed += ends.length;
    // Where a file can mean two things, only one of the ways is right for it.
    return ends.length === 0 || ends.includes(true);
  }
  for (const { file, flags } of [...cases, ...advised]) {
    if ((await converted(file, flags)).refusal) {
      assert(await follow(file, flags, []), `${file} ${flags}`);
    }
  }
  assert(followed > 20, `${followed}`);
});

flagsTest("an empty first cell, and a grid that is offset by half a step", async () => {
  const open = (text) => (_, options) => readSource(new TextEncoder().encode(text), options);
  const table = await converted(
    "",
    "--column b --sample-bits 4",
    open("a,b\n,5\n1,6\n,7\n3,9\n4,1\n"),
  );
  assert.equal(table.text, "01010110011110010001");
  const { warnings } = await converted("half_step.npy", "--step 1/127.5 --sample-bits 8");
  const [better] = waysOut(warnings[0]);
  assert.deepEqual(
    await converted("half_step.npy", `${better} --sample-bits 8`),
    await converted("half_step.npy", "--step 1/255 --shift 1 --sample-bits 8"),
  );
  const signs = await converted("plus_minus.npy", "--sample-bits 1 --shift 1");
  assert.match(signs.text, /^1{7}0/);
});

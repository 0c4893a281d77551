// Every container gives one table of numbers, and every line of a text is accounted for.
import assert from "node:assert/strict";
import { deflateSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { readSource } from "../../mod.ts";
import { between, bitText, chunked, flagsTest, property, shake } from "../support.ts";
import { npy, read, utf16, utf8, wrap } from "./files_as_saved.ts";

const noise = new Uint16Array(shake("tables", 16 * 40000).buffer);
const pick = (...values) => fc.noBias(fc.constantFrom(...values));
const bitsOf = (values, width) =>
  values.map((value) => BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, "0")).join(
    "",
  );

const NOTATIONS = {
  decimal: { write: String, options: {} },
  hex: { write: (x) => x.toString(16).padStart(4, "0"), options: { inputFormat: "hex" } },
  prefixed: { write: (x) => `0x${x.toString(16)}`, options: {} },
  savetxt: { write: (x) => x.toExponential(18), options: {} },
  volts: { write: (x) => (x * 0.008).toFixed(3), options: { step: 0.008 } },
  commas: { write: (x) => (x * 0.008).toFixed(3).replace(".", ","), options: { step: 0.008 } },
};
const NOTES = [
  "ok",
  "run #2",
  '2" lens',
  "a;b",
  "c,5",
  "two\n7",
  'say "x"',
  "x\n# y\n\nz",
  "größe",
  "",
];

/** A table of text in a random style. Each of its `rows` may take several lines. */
const texts = fc.record({
  count: fc.oneof(between(30, 200), between(5000, 9000)),
  start: between(0, 20000),
  notation: pick(...Object.keys(NOTATIONS)),
  delimiter: pick(",", ";", "\t", " ", ", ", undefined),
  header: pick([], ["titles"], ["titles", "units"], ["settings", "titles"], ["settings"]),
  byTitle: fc.boolean(),
  quoteAll: fc.boolean(),
  notesFirst: fc.boolean(),
  remarks: fc.boolean(),
  end: pick("\n", "\r\n", "\r"),
  encode: pick(
    utf8,
    (text) => utf8(`\ufeff${text}`),
    (text) => utf16(`\ufeff${text}`),
    (text) => gzipSync(text),
  ),
  size: between(500, 70000),
}).filter(({ notation, delimiter }) => notation !== "commas" || delimiter !== " ").map((style) => {
  const { count, start, notation, delimiter, header, byTitle, quoteAll, notesFirst, remarks } =
    style;
  const numbers = [...noise.subarray(start, start + count)];
  const needsQuotes = (cell) =>
    cell.includes(delimiter[0]) || /^"|\n/.test(cell) || delimiter === " " && !cell;
  const quoted = (cell) =>
    quoteAll || delimiter && needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const line = (time, value, note) =>
    (delimiter ? notesFirst ? [time, note, value] : [time, value, note] : [value]).map(quoted).join(
      delimiter,
    );
  const parts = {
    settings: ["Model: Scope 7", "Sample rate = 1e9"],
    titles: [line("time", "value", "note")],
    units: [line("s", "-", "-")],
  };
  const head = header.flatMap((name) => parts[name]);
  const rows = numbers.map((x, i) =>
    line(String(i / 4), NOTATIONS[notation].write(x), NOTES[x % NOTES.length]) +
    (remarks && x % 19 === 0 ? `\n${x % 2 ? '# pause, "5' : ""}` : "")
  );
  const column = !delimiter
    ? undefined
    : byTitle && header.includes("titles")
    ? "value"
    : 2 + notesFirst;
  const options = { sampleBits: 16, column, ...NOTATIONS[notation].options };
  const file = (lines) =>
    new Uint8Array(style.encode(`${lines.join("\n")}\n`.replaceAll("\n", style.end)));
  return { ...style, numbers, head, rows, options, file };
});
const lineCount = (lines) => lines.length && lines.join("\n").split("\n").length;

flagsTest(
  "a table of text in any style gives exactly its numbers, and its lines add up",
  () =>
    property(250, texts, async ({ numbers, head, rows, options, file, size }) => {
      const lines = [...head, ...rows];
      const source = await readSource(chunked(file(lines), size), options);
      const { bytes, bits } = await source.readAll();
      assert(bitText(bytes, bits) === bitsOf(numbers, 16));
      const [total, ...kinds] = /\((.*)\)$/.exec(source.description)[1].replaceAll(/,(?=\d)/g, "")
        .match(/\d+/g).map(Number);
      assert.deepEqual([total, kinds[0]], [lineCount(lines), numbers.length]);
      assert.equal(kinds.reduce((sum, count) => sum + count), total);
      if (head.length) assert.equal(kinds[1], head.length);
    }),
);

flagsTest(
  "one stray line anywhere below the first row of data is refused with its line number",
  () =>
    property(
      250,
      fc.tuple(
        texts,
        between(0, 1000),
        pick("CPM: 23", "OVERLOAD", "Battery low, 3", "status;7;7", "Temp,4,4", "-- restart --"),
      ),
      async ([{ head, rows, options, file, size }, place, stray]) => {
        const at = 1 + Math.round(place / 1000 * (rows.length - 1));
        const number = lineCount([...head, ...rows.slice(0, at)]) + 1;
        await assert.rejects(
          read(
            file([...head, ...rows.toSpliced(at, 0, stray)]),
            options,
            size,
          ),
          new RegExp(`line ${number.toLocaleString("en")}\\b[,:]`),
        );
      },
    ),
);

flagsTest(
  "a stray line among wrapped bits, hex or base64 is refused with its line number",
  async () => {
    const bytes = shake("wrapped", 8 * 900);
    for (const text of [bitText(bytes), bytes.toHex(), bytes.toBase64()]) {
      for (const stray of ["OVERLOAD", "Done", "battery is low", "CPM: 23"]) {
        await assert.rejects(
          read(wrap(text, 64).split("\n").toSpliced(9, 0, stray).join("\n")),
          /line 10\b/,
          stray,
        );
      }
    }
  },
);

flagsTest("the steps apply in their order, exactly, in every container", () =>
  property(
    40,
    fc.tuple(between(0, 9), between(3, 40), between(0, 999)),
    async ([shift, sampleBits, start]) => {
      let time = 2n ** 63n;
      const times = [...noise.subarray(start, start + 300)].map((gap) =>
        time += 4099n * BigInt(gap)
      );
      const shifted = times.map((value) => value >> BigInt(shift));
      const due = bitsOf(shifted.slice(1).map((value, i) => value - shifted[i]), sampleBits);
      const words = BigUint64Array.from(times);
      const files = [
        [new Uint8Array(words.buffer), { sampleBytes: 8 }],
        [npy("<u8", words)],
        [times.join("\n")],
        [JSON.stringify({ t: times.map(String) }), { column: "t" }],
        [times.map((value) => `0x${value.toString(16)}`).join("\n")],
        [times.map((value) => String(value).replace(/\d{9}$/, ".$&")).join("\n"), { step: 1e-9 }],
      ];
      for (const [i, [file, more]] of files.entries()) {
        const source = await readSource(utf8(file), {
          shift,
          sampleBits,
          differences: true,
          keepLow: true,
          ...more,
        });
        const { bytes, bits } = await source.readAll();
        assert(bitText(bytes, bits) === due, `file ${i}`);
      }
    },
  ));

flagsTest("--step rounds a tie to even, and warns of values that are off its grid", async () => {
  const volts = [...noise.subarray(0, 200)].map((x) => ((x & 255) - 128) * 0.008);
  const warningsWith = async (file, step) => {
    const warnings = [];
    await (await readSource(utf8(file), {
      step,
      sampleBits: 9,
      onWarning: (text) => warnings.push(text),
    })).readAll();
    return warnings;
  };
  for (const file of [volts.join("\n"), npy("<f4", Float32Array.from(volts))]) {
    assert.deepEqual(await warningsWith(file, 0.008), []);
    assert.equal((await warningsWith(file, 0.01)).length, 1);
    await assert.rejects(read(file, { sampleBits: 8 }), /--step 0\.008 /);
  }
  assert.equal(
    await read("0.012\n0.020\n-0.012\n", { step: 0.008, sampleBits: 4 }),
    "001000101110",
  );
  await assert.rejects(read("1e-7\n3e-7\n2.5e-7\n", { sampleBits: 4 }), /--step 0\.00000005 /);
});

flagsTest("base64 or hex of a compressed file is unpacked", async () => {
  const trials = shake("trials", 8 * 4000).map((byte) => byte & 1);
  const due = trials.filter((_, i) => i % 4 > 1).join("");
  for (
    const packed of [deflateSync(trials), gzipSync(trials)].map((bytes) => new Uint8Array(bytes))
  ) {
    for (const file of [packed.toBase64(), wrap(packed.toBase64(), 76), packed.toHex()]) {
      assert.equal(await read(file, { recordBytes: 4, column: [3, 4], sampleBits: 1 }, 99), due);
    }
  }
});

flagsTest("faulty quotes, and cells that hold more than one value, are refused", async () => {
  const rows = [...noise.subarray(0, 50)].map((x) => `ok,${x}`);
  const cases = [['"open,5', /line 9: a quote that is never closed/], [
    '"a"b,5\n"c",6',
    /line 9: a quoted cell/,
  ], ["ok,5 6", /line 9, column 2: a second/]];
  for (const [row, cause] of cases) {
    await assert.rejects(read(rows.with(8, row).join("\n"), { column: 2, sampleBits: 16 }), cause);
  }
});

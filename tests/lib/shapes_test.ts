// All rows of a text have one shape, and whatever is unwrapped is detected again.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { joinBytes } from "../../lib/base/bits.ts";
import { hasUnknownHeader } from "../../lib/io/formats/containers/unknown_header.ts";
import { between, bitText, fixturePath, flagsTest, property, shake, SLOW } from "../support.ts";
import { npy, read, utf8, wrap } from "./files_as_saved.ts";

const noise = new Uint16Array(shake("shapes", 16 * 60000).buffer);
const bitsOf = (values) => values.map((x) => x.toString(2).padStart(16, "0")).join("");
const pick = (...values) => fc.noBias(fc.constantFrom(...values));
const caseFile = (name) => Deno.readFileSync(fixturePath(`cases/${name}`));

/** Each style: what opens the text, how a row is written, what is between rows, and what closes the text. */
const STYLES = {
  csv: ["", (row) => row.join(), "\n", ""],
  aligned: ["", (row) => row.map((x) => String(x).padStart(7)).join(""), "\n", "\n"],
  tuples: ["", (row) => `(${row.join(", ")})`, "\n", "\n"],
  lists: ["", (row) => `[${row.join(", ")}]`, "\n", "\n"],
  stamped: ["", ([t, ...rest]) => `[${String(t).padStart(4)}] ${rest.join(" ")}`, "\n", "\n"],
  json: ["[", (row) => `[${row.join(", ")}]`, ", ", "]"],
  jsonLines: ["[\n", (row) => `  [${row.join(", ")}]`, ",\n", "\n]\n"],
  indented: ["[\n", (row) => ` [\n  ${row.join(",\n  ")}\n ]`, ",\n", "\n]"],
  field: ['{"data": [', (row) => `[${row}]`, ",\n", '], "ok": true}'],
  python: ["[", (row) => `(${row.join(", ")})`, ", ", "]\n"],
  numpy: ["[", (row) => `[${row.map((x) => String(x).padStart(5)).join(" ")}]`, "\n ", "]\n"],
  mathematica: ["{", (row) => `{${row.join(", ")}}`, ", ", "}"],
  matlab: ["[", (row) => row.join(" "), "; ", "];\n"],
};

const tables = fc.record({
  style: pick(...Object.keys(STYLES)),
  count: fc.oneof(between(20, 200), between(6000, 9000)),
  width: between(2, 5),
  isIndexed: fc.boolean(),
  place: between(0, 1000),
  size: between(300, 70000),
}).map((table) => {
  const { style, count, width, isIndexed } = table;
  const [open, write, gap, close] = STYLES[style];
  const rows = Array.from(
    { length: count },
    (_, i) =>
      Array.from({ length: width }, (_, j) => isIndexed && j === 0 ? 3 * i : noise[i * width + j]),
  );
  const start = (rows) => open + rows.map(write).join(gap);
  return { ...table, rows, start, text: (rows) => start(rows) + close };
});

flagsTest(
  "a table in any style of brackets is read as plain CSV is",
  SLOW,
  () =>
    property(200, tables, async ({ style, rows, width, text, place, size }) => {
      const column = 1 + place % width;
      await assert.rejects(read(text(rows), { sampleBits: 16 }, size), /several columns.*--column/);
      const due = bitsOf(rows.map((row) => row[column - 1]));
      assert(await read(text(rows), { sampleBits: 16, column }, size) === due);
      if (style !== "field") return;
      await assert.rejects(read(text(rows), { sampleBits: 16, column: "data" }), /--column data,N/);
      assert(await read(text(rows), { sampleBits: 16, column: ["data", column] }, size) === due);
    }),
);

flagsTest(
  "one row of another shape is refused with its line number",
  () =>
    property(200, tables, async ({ rows, start, text, place, size }) => {
      const at = Math.round(place / 1000 * (rows.length - 2)) + 1;
      const changed = rows.with(at, place % 2 ? rows[at].slice(0, -1) : [...rows[at], 7]);
      const line = start(changed.slice(0, at + 1)).split("\n").length.toLocaleString("en");
      await assert.rejects(
        read(text(changed), { sampleBits: 16, column: 1 }, size),
        new RegExp(`line ${line}\\b`),
      );
    }),
);

flagsTest("other brackets, a second value or another name are another shape", async () => {
  const values = [...noise.subarray(0, 40)];
  const cases = [
    [(x) => x, "(5)", {}],
    [(x) => x, "[5]", {}],
    [(x) => `0x${x.toString(16)}`, "0x5 0x6", {}],
    [(x, i) => `${i},${x}`, "(8,5)", { column: 2 }],
    [(x, i) => `${i},${x}`, "8,(5)", { column: 2 }],
    [(x, i) => `[${i}] ${x}`, "8 5", { column: 2 }],
    [(x) => `value = ${x}`, "count = 5", { column: 3 }],
  ];
  for (const [write, odd, more] of cases) {
    const [lines, options] = [values.map(write), { sampleBits: 16, ...more }];
    assert.equal(await read(lines.join("\n"), options), bitsOf(values));
    await assert.rejects(read(lines.with(8, odd).join("\n"), options), /line 9\b/, odd);
  }
  const noted = values.map((x, i) => `${i} ${x}${i % 7 ? "" : " lamp on"}`).join("\n");
  assert.equal(await read(noted, { sampleBits: 16, column: 2 }), bitsOf(values));
});

flagsTest(
  "no format makes an index into samples, and a picked column must have values",
  async () => {
    const rows = [...noise.subarray(0, 40)].map((x, i) => `${i},${x & 1}`).join("\n");
    for (const inputFormat of ["digits", "decimal", "hex"]) {
      await assert.rejects(read(rows, { inputFormat, sampleBits: 8 }), /--column/);
    }
    const empty = `t,v,w\n${rows.replaceAll(",", ",,")}`;
    await assert.rejects(read(empty, { column: "v", sampleBits: 8 }), /no values in column v/);
    await assert.rejects(read('{"v": []}', { column: "v" }), /no values in column v/);
  },
);

flagsTest("lists of bits, and the lists of several replies, are no table", async () => {
  const bytes = shake("shots", 8 * 300);
  const shots = bitText(bytes).match(/.../g).map((shot) => [...shot].map(Number));
  assert.equal(await read(JSON.stringify(shots)), bitText(bytes));
  assert.equal(await read(JSON.stringify({ shots, n: [3] }), { column: "shots" }), bitText(bytes));
  const replies = [0, 100, 200].map((at) =>
    JSON.stringify({ data: [...bytes.subarray(at, at + 100)] })
  );
  assert.equal(await read(replies.join("\n"), { column: "data", sampleBits: 8 }), bitText(bytes));
});

flagsTest("numbers that an exponent has rounded are refused with any step", async () => {
  const times = [...noise.subarray(0, 40)].map((x) => (1 + x / 65536).toExponential(5)).join("\n");
  const options = { sampleBits: 8, keepLow: true };
  await assert.rejects(read(times, { ...options, step: 1e-12 }), /exponent/);
  assert.equal((await read(times, { ...options, step: 1e-5 })).length, 320);
});

flagsTest("what hex, base64 and gzip hold is detected like a file", async () => {
  const bytes = shake("wrapped", 8 * 500);
  const wrappers = [
    (file) => file.toHex(),
    (file) => wrap(file.toBase64(), 76),
    (file) => gzipSync(file).with(8, 1),
  ];
  const wav = caseFile("noise.wav");
  for (
    const [outer, inner] of wrappers.flatMap((a) =>
      [...wrappers, (file) => file].map((b) => [a, b])
    )
  ) {
    // Hex of hex has only decimal digits, so it could be two things.
    if (outer === inner && outer === wrappers[0]) continue;
    const wrapped = (file) => new Uint8Array(utf8(outer(new Uint8Array(utf8(inner(utf8(file)))))));
    for (const file of [bytes, npy("|u1", bytes), bytes.toBase64()]) {
      assert(await read(wrapped(file), {}, 999) === bitText(bytes));
    }
    assert(await read(wrapped(wav)) === await read(wav));
    await assert.rejects(read(wrapped(caseFile("frame.jpg"))), /JPEG.*Python.*\.npy/);
  }
  const words = new Uint8Array(Uint32Array.from(bytes).buffer);
  await assert.rejects(read(words.toBase64(), { sampleBits: 8 }), /decoded.*--sample-bytes 4/);
  assert.equal(await read(`${bytes.toHex()}f`), `${bitText(bytes)}1111`);
  assert.equal(await read("3a4b5c6d"), bitText(utf8(":K\\m")));
});

flagsTest("a header that is in no list gives a warning, and a healthy recording none", async () => {
  const warningsOf = async (file, options) => {
    const warnings = [];
    await read(file, { ...options, onWarning: (text) => warnings.push(text) });
    return warnings.length;
  };
  const headers = [
    joinBytes([Uint8Array.of(7, 1, 0, 0, 200, 3), new Uint8Array(58)]),
    utf8('\x01\x02{"device": "lamp", "rate": 1000, "gain": 3, "units": "counts"}'),
    joinBytes([utf8("Device: lamp\0Date: today"), new Uint8Array(4000)]),
  ];
  for (const header of headers) {
    const file = joinBytes([header, shake("body", 8 * 20000)]);
    assert.deepEqual([await warningsOf(file), await warningsOf(file, { skipBytes: 0 })], [1, 0]);
  }
  await property(
    150,
    fc.tuple(between(0, 255), between(1, 30), between(-200, 200), between(1100, 20000)),
    ([mean, spread, drift, length]) => {
      const random = new Uint16Array(shake(`${[mean, spread, drift]}`, 32 * length).buffer);
      const uniform = (i) => (random[i] + 0.5) / 65536;
      const normal = (i) =>
        Math.sqrt(-2 * Math.log(uniform(2 * i))) * Math.cos(6.283 * uniform(2 * i + 1));
      const level = (i) => mean + drift * i / length + spread * normal(i);
      let time = 0n;
      const recordings = [
        Uint8Array.from({ length }, (_, i) => Math.round(level(i))),
        Int16Array.from({ length }, (_, i) => level(i) - 128),
        Uint8Array.from(
          { length },
          (_, i) => uniform(i) < (1 + i / length) / spread ** 1.5 ? 1 << i % 7 : 0,
        ),
        BigUint64Array.from({ length }, (_, i) => time += BigInt(random[i] * spread)),
      ];
      for (const { buffer } of recordings) assert(!hasUnknownHeader(new Uint8Array(buffer)));
    },
  );
});

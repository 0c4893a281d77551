// Where the samples are: records, columns, fields, shifts and packing; and the files that used to be misread.
import assert from "node:assert/strict";
import { deflateSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { joinBytes } from "../../lib/base/bits.ts";
import { extract, makePlan, makeSeed, readSource } from "../../mod.ts";
import { between, bitText, chunked, flagsTest, property, shake } from "../support.ts";
import { npy, read, utf16, utf8 } from "./files_as_saved.ts";

const noise = shake("layouts", 8 * 150000);
const few = noise.subarray(0, 600);
const spelled = (values, width) =>
  values.map((value) => BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, "0")).join(
    "",
  );

flagsTest("a table gives the same columns in every container", () => {
  const picks = fc.shuffledSubarray([1, 2, 3, 4], { minLength: 1 });
  return property(
    25,
    fc.tuple(picks, between(0, 5), between(200, 6000), between(50, 5000)),
    async ([column, shift, count, size]) => {
      const words = Uint16Array.from(
        { length: 4 * count },
        (_, i) => noise[2 * i] << 7 | noise[2 * i + 1] >> 1,
      );
      const rows = Array.from({ length: count }, (_, i) => [...words.subarray(4 * i, 4 * i + 4)]);
      const sampleBits = 15 - shift;
      const due = spelled(
        rows.flatMap((row) => column.map((number) => row[number - 1] >> shift)),
        sampleBits,
      );
      const bytes = new Uint8Array(words.buffer);
      const titles = ["time", "ch 1", "B", "code"];
      const named = { column: column.map((number) => titles[number - 1].toUpperCase()) };
      const csv = (mark) => [titles, ...rows].map((row) => row.join(mark)).join("\r\n");
      const byColumn = npy("<u2", words.map((_, i) => rows[i % count][Math.floor(i / count)]), [
        count,
        4,
      ]);
      byColumn.set(utf8("True "), new TextDecoder("latin1").decode(byColumn).indexOf("False"));
      const files = [
        [bytes, { recordBytes: 8 }],
        [deflateSync(joinBytes([utf8("QKD1\0"), bytes])), { recordBytes: 8, skipBytes: 5 }],
        [bytes.toHex(), { recordBytes: 8 }],
        [npy("<u2", words, [count, 4])],
        [byColumn],
        [npy("<f4", Float32Array.from(words), [count, 4])],
        [rows.map((row) => row.join("  ")).join("\n")],
        [`Scope 7\n${csv(",")}`, named],
        [utf16(`\ufeff${csv("\t")}`), named],
        [`# ${csv(";")}`, named],
      ];
      for (const [i, [file, more]] of files.entries()) {
        assert(await read(file, { column, shift, sampleBits, ...more }, size) === due, `file ${i}`);
      }
    },
  );
});

flagsTest("packed samples are whole ones, of any width", () =>
  property(
    40,
    fc.tuple(between(1, 200), between(200, 900), between(1, 300)),
    async ([sampleBits, length, size]) => {
      const bytes = noise.subarray(0, length);
      const due = bitText(bytes, 8 * length - 8 * length % sampleBits);
      for (const file of [bytes, bytes.toBase64(), npy("|u1", bytes.slice())]) {
        assert.equal(await read(file, { sampleBits, packed: true }, size), due);
      }
    },
  ));

flagsTest("a JSON field is read at any depth, in order", async () => {
  const keys = Array.from({ length: 3000 }, (_, i) => noise.subarray(50 * i, 50 * i + 50));
  const due = bitText(noise);
  const items = (spell) =>
    keys.map((key, i) => ({ id: `"key": ${i}`, inner: { key: spell(key) }, n: i }));
  const files = [
    JSON.stringify({ keys: items((key) => key.toBase64()) }).replaceAll("/", "\\/"),
    JSON.stringify(
      items((key) => key.toBase64({ alphabet: "base64url", omitPadding: true })),
      null,
      1,
    ),
    items((key) => key.toHex()).map((item) => JSON.stringify(item)).join("\n"),
    JSON.stringify({ before: Array(2e6).fill(77), key: noise.toHex() }),
  ];
  for (const file of files) assert(await read(file, { column: "key" }, 70001) === due);
  assert(
    await read(JSON.stringify(items((key) => [...key])), { column: "key", sampleBits: 8 }) === due,
  );
  const refused = [
    [files[0], {}, /list of objects.*--column: .*key/],
    [files[0], { column: "data" }, /no field data.*key/],
    [files[0], { column: "inner" }, /objects in its field inner/],
    [`[{"key": "${few.toBase64()}"}, {"key": null}]`, { column: "key" }, /null in its field/],
    [
      JSON.stringify({ qubits: [0, 1], bits: few.toHex() }),
      {},
      /longer than its list.*qubits, bits/,
    ],
  ];
  for (const [file, options, cause] of refused) await assert.rejects(read(file, options), cause);
});

flagsTest(
  "zlib is known by inflating it, and bytes that only begin like it are bytes",
  async () => {
    const sparse = noise.map((byte) => byte & 1 ? 7 : byte);
    for (const bytes of [sparse, noise, few]) {
      for (const level of [0, 1, 9]) {
        const file = new Uint8Array(deflateSync(bytes, { level }));
        assert(await read(file, {}, 4099) === bitText(bytes));
        await assert.rejects(read(file.with(-1, ~file.at(-1))), /zlib data is damaged/);
      }
    }
    await assert.rejects(
      read(deflateSync(sparse).subarray(0, 700)),
      /zlib data is damaged or cut short/,
    );
    for (
      const start of [[0x78, 0x9c], [0x78, 1, 0, 0xff, 0xff, 0, 0], [0x78, 1, 1, 9, 0, 0xf6, 0xff]]
    ) {
      const file = joinBytes([Uint8Array.from(start), noise]);
      assert(await read(file) === bitText(file));
    }
  },
);

flagsTest("after gzip come only more members, or zeros to the end", async () => {
  const member = gzipSync(few);
  assert.equal(
    await read(joinBytes([member, member, new Uint8Array(512)]), {}, 7),
    bitText(few).repeat(2),
  );
  for (const rest of [[new Uint8Array(1), member], [utf8("done\n")], [utf8("\n")]]) {
    await assert.rejects(read(joinBytes([member, ...rest])), /gzip data is whole, but is followed/);
  }
});

function wav(data, bits, frameBytes, size = data.length) {
  const numbers = (Type, ...values) => new Uint8Array(Type.from(values).buffer);
  const format = numbers(Uint16Array, 1, 1, 0, 0, 0, 0, frameBytes, bits);
  return joinBytes([
    utf8("RIFF"),
    numbers(Uint32Array, size + 36),
    utf8("WAVEfmt "),
    numbers(Uint32Array, 16),
    format,
    utf8("data"),
    numbers(Uint32Array, size),
    data,
  ]);
}

flagsTest(
  "24 bits in four bytes are found at either end, and a WAV file's end is accounted for",
  async () => {
    const values = [...new Int32Array(noise.slice(0, 80000).buffer)].map((word) => word >> 8);
    const words = (place) => new Uint8Array(Int32Array.from(values, place).buffer);
    for (const place of [(x) => x << 8, (x) => x, (x) => x & 0xffffff]) {
      assert(await read(wav(words(place), 24, 4)) === spelled(values, 24));
    }
    await assert.rejects(read(wav(few, 24, 4)), /neither at the top nor at the bottom/);
    await assert.rejects(
      read(wav(words((x, i) => i < 19000 ? x << 8 : x | 1), 24, 4), {}, 4099),
      /sample 19,001 has/,
    );

    const odd = few.subarray(0, 597);
    const padded = joinBytes([odd, new Uint8Array(1)]);
    for (const [bits, frame] of [[8, 1], [24, 3]]) {
      const due = await read(wav(odd, bits, frame));
      for (const size of [597, 0x7ffff000]) {
        assert.equal(await read(wav(padded, bits, frame, size), {}, 9), due);
      }
    }
    const long = wav(noise, 16, 2);
    for (
      const file of [
        joinBytes([long, long]),
        wav(noise, 16, 2, 2048),
        wav(noise, 16, 2, noise.length - 2),
      ]
    ) {
      await assert.rejects(
        readSource(file).then((source) => source.readAll()),
        /unknown bytes.*--skip-bytes 44/,
      );
    }
  },
);

flagsTest("each refusal names its true cause", async () => {
  const bits = [...bitText(few)].map(Number);
  const array = npy("|u1", few.slice());
  const cases = [
    [npy("|u1", few.slice()), { sampleBits: 12 }, /elements have 8 bits/],
    [
      npy("|u1", few.slice(), [200, 3]),
      { sampleBits: 12, inputFormat: "npy" },
      /elements have 8 bits/,
    ],
    [joinBytes([array, array]), {}, /second array.*--skip-bytes 728/],
    [new Uint8Array(Uint32Array.from(bits).buffer), { sampleBits: 1 }, /--sample-bytes 4/],
    [
      new Uint8Array(Uint32Array.from(bits, (bit) => bit << 24).buffer),
      { sampleBits: 1 },
      /--sample-bytes 4 --byte-order big/,
    ],
    [few, { sampleBits: 1 }, /^(?!.*keep-low).*--packed/],
    [few, { column: 2 }, /--record-bytes/],
    [few, { recordBytes: 4 }, /Pick one with --column/],
    [few, { recordBytes: 7, column: 1 }, /inside a 7-byte record/],
    [few, { skipBytes: 600 }, /nothing follows/],
    [joinBytes([utf8("TRNG v1.2 ready, 115200 baud\n"), few]), {}, /--skip-bytes 29/],
    ...["caff\0\x01", "NIST_1A\n", "Creative Voice File\x1a"].map((
      mark,
    ) => [joinBytes([utf8(mark), few]), {}, /cannot be read/]),
    ["time,code\r\n", {}, /title row/],
    ["time,code\r\n", { column: 2, sampleBits: 12 }, /title row/],
    ["null\nnull\n", {}, /only "null"/],
    ["a,b\n1,2\n3,4\n", { column: "c", sampleBits: 4 }, /no column titled c/],
    ["a,b\n1,2\n3,4\n", { column: ["b", 2], sampleBits: 4 }, /given twice/],
    ['"a" "b"\n"1" 5 2\n"2" 7 4\n', { column: "a", sampleBits: 4 }, /2 titles above 3 columns/],
    [
      `t,v\n1,2\n2,#N/A\n${"3,4\n".repeat(50)}`,
      { column: [1, 2], sampleBits: 4 },
      /line 3, column 2: unexpected value "#N\/A"/,
    ],
  ];
  for (const [file, options, cause] of cases) await assert.rejects(read(file, options), cause);
});

flagsTest(
  "values after a time stamp and a # are a column, and other comments stay comments",
  async () => {
    for (const stamp of [(i) => `2021-03-04 10:00:00,${100 + i}`, (i) => `${1.6e9 + i / 8}`]) {
      const log = [...few].map((byte, i) => `${stamp(i)} # ${byte}\n`).join("");
      await assert.rejects(read(log, { sampleBits: 8 }), /a #.*--column 2/);
      assert.equal(await read(log, { sampleBits: 8, column: 2 }), bitText(few));
    }
    assert.equal(
      await read([...few].map((byte, i) => `${byte} # ${i}\n`).join(""), { sampleBits: 8 }),
      bitText(few),
    );
  },
);

flagsTest(
  "readSource takes bytes or a stream, leaves them as they are, and feeds extract once",
  async () => {
    const file = utf8(`# note\n${few.join("\n")}`);
    const before = file.slice();
    const plan = makePlan({ inputBits: 4799, minEntropy: 2000 });
    const seed = makeSeed(plan);
    for (const input of [file, chunked(file, 77), new Blob([file]).stream()]) {
      const source = await readSource(input, { sampleBits: 8 });
      assert.deepEqual(await extract(plan, source, seed), await extract(plan, few, seed));
      await assert.rejects(extract(plan, source, seed), /read already/);
    }
    assert.deepEqual(file, before);
    await assert.rejects(readSource(file, { shift: 2 }), /needs the width/);
    await assert.rejects(readSource("noise.bin"), /must be a Uint8Array/);
  },
);

flagsTest(
  "below its titles a table loses no row, and a row that lacks a picked value is refused",
  async () => {
    const rows = [...few].map((byte, i) => `${i / 2},${byte},${byte}`);
    const options = { sampleBits: 8, column: ["alice", "bob"] };
    const table = (lines) => ["time,alice,bob", ...lines, ",,", "# end", ""].join("\r\n");
    assert.equal(
      await read(table(rows.with(0, `about ${rows[0]}`)), options),
      bitText(Uint8Array.from([...few].flatMap((byte) => [byte, byte]))),
    );
    for (const short of ["9,1,", "9,,1", '9,1,""', "9,1"]) {
      await assert.rejects(read(table(rows.with(300, short)), options), /line 302.*only some/);
    }
  },
);

// Samples of every width and sign, in every form that can hold them.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { joinBytes } from "../../lib/base/bits.ts";
import { between, flagsTest, property, shake } from "../support.ts";
import { npy, read, wrap } from "./files_as_saved.ts";

const numbers = (name, bits, count = 200) =>
  Array.from(
    { length: count },
    (_, i) => BigInt.asUintN(bits, BigInt(`0x${shake(`${name} ${i}`, bits).toHex()}`)),
  );
const bitsOf = (values, bits) =>
  values.map((value) => BigInt.asUintN(bits, value).toString(2).padStart(bits, "0")).join("");
const words = (values, size, littleEndian = true) =>
  joinBytes(values.map((value) => {
    const bytes = Uint8Array.fromHex(
      BigInt.asUintN(8 * size, value).toString(16).padStart(2 * size, "0"),
    );
    return littleEndian ? bytes.reverse() : bytes;
  }));

flagsTest(
  "a written number is its value, in any base and with or without its leading zeros",
  () =>
    property(
      60,
      fc.tuple(fc.oneof(between(5, 70), between(5, 1024)), fc.constantFrom("\n", ", ")),
      async ([sampleBits, gap]) => {
        const values = numbers("written", sampleBits);
        const spellings = [
          (value) => value.toString(16),
          (value) => `0x${value.toString(16)}`,
          (value) => value.toString(16).padStart(Math.ceil(sampleBits / 4), "0"),
          (value) => value.toString(2),
          (value) => `0b${value.toString(2)}`,
          (value) => value.toString(2).padStart(sampleBits, "0"),
          (value) => value.toString(10),
          (value) => BigInt.asIntN(sampleBits, value).toString(10),
        ];
        for (const spell of spellings) {
          const text = values.map(spell).join(gap);
          assert(await read(text, { sampleBits }, 1021) === bitsOf(values, sampleBits), `${spell}`);
          assert(
            await read(text, { sampleBits: 3, keepLow: true }) === bitsOf(values, 3),
            `${spell}`,
          );
        }
      },
    ),
);

flagsTest("words of any size, order and sign give their samples", () =>
  property(
    150,
    fc.tuple(between(2, 64), between(0, 7), fc.boolean(), fc.boolean()),
    async ([sampleBits, more, signed, little]) => {
      const sampleBytes = Math.min(8, Math.ceil(sampleBits / 8) + more);
      const values = numbers("words", sampleBits).map((x) =>
        signed ? BigInt.asIntN(sampleBits, x) : x
      );
      const options = {
        inputFormat: "raw",
        sampleBits,
        sampleBytes,
        byteOrder: little ? "little" : "big",
      };
      const file = words(values, sampleBytes, little);
      const due = bitsOf(values, sampleBits);
      assert(await read(file, options, 13) === due);
      assert(await read(file, { ...options, sampleBits: 2, keepLow: true }) === bitsOf(values, 2));
      const backwards = due.replace(
        new RegExp(`.{${sampleBits}}`, "g"),
        (x) => [...x].reverse().join(""),
      );
      assert(await read(file, { ...options, bitOrder: "lsb" }) === backwards);
      const type = `${little ? "<" : ">"}${signed ? "i" : "u"}8`;
      assert(await read(npy(type, words(values, 8, little), [200]), { sampleBits }) === due);
    },
  ));

flagsTest("a dump of two-digit bytes stays bytes, and a list of bits stays bits", async () => {
  const values = numbers("dump", 12);
  const dump = wrap(words(values, 2).toHex(), 2, " ");
  assert.equal(await read(dump, { sampleBits: 12 }), bitsOf(values, 12));
  assert.equal(
    await read([...bitsOf(values, 12)].join(" "), { inputFormat: "bits", sampleBits: 12 }),
    bitsOf(values, 12),
  );
  const shots = bitsOf(values, 12).match(/.{12}/g).map((shot) =>
    `${shot.slice(0, 3)} ${shot.slice(3)}`
  );
  assert.equal(await read(JSON.stringify(shots), { sampleBits: 12 }), bitsOf(values, 12));
  // Naming a sample's bytes makes any hex spell bytes.
  assert.equal(
    await read("0x0102 0x0304", { sampleBits: 16, sampleBytes: 2 }),
    bitsOf([0x201n, 0x403n], 16),
  );
});

flagsTest("values that would be lost or merged are refused, as they are written", async () => {
  const hex = numbers("late", 16, 20000).map((value) => (value | 0x8000n).toString(16));
  const cases = [
    [
      "5\n-56\n7\n200\n",
      { sampleBits: 8 },
      /line 4, column 1: 200 is out of range beside the earlier -56/,
    ],
    ["5\n-129\n-7\n", { sampleBits: 8 }, /-129 is too far below zero/],
    [npy("<i2", Int16Array.of(3, -3000)), { sampleBits: 12 }, /sample 2 is -3000/],
    [
      npy("<u8", BigUint64Array.of(3n, 2n ** 63n + 1n)),
      { sampleBits: 12 },
      /is 9223372036854775809,/,
    ],
    [
      "1.5\n2.25\n0.125\n",
      { sampleBits: 8 },
      /fractions, such as 1.5.*--step 1\/8.*whole numbers/,
    ],
    ["1;0,5\n2;0,25\n3;1,75\n", { sampleBits: 8, column: 2 }, /fractions, such as 0,5/],
    ["1.23457E+11\n1.2E+11\n", { sampleBits: 40 }, /1.23457E\+11 is not exact/],
    [
      `${hex.join("\n")}\nabc\n${hex[0]}`,
      {},
      /line 20,001, column 1: unexpected value "abc".*--sample-bits/,
    ],
    ["0 1 1 0 -1 0 1 1".replaceAll(/\d/g, "$&.0"), {}, /-1.0 is too far below zero/],
    [shake("wide", 8000), { sampleBits: 65 }, /64 bits at most/],
  ];
  for (const [file, options, pattern] of cases) await assert.rejects(read(file, options), pattern);
});

flagsTest(
  "words of any type are packed as single ones are, and a fault is named by its place",
  () =>
    property(
      300,
      fc.tuple(
        between(0, 4),
        between(1, 24),
        between(0, 9),
        between(1, 20000),
        between(1, 40000),
        fc.boolean(),
      ),
      async ([type, wanted, wantedShift, count, size, keepLow]) => {
        const [descr, Words] =
          [["|u1", Uint8Array], ["|i1", Int8Array], ["<u2", Uint16Array], ["<i2", Int16Array], [
            "<i4",
            Int32Array,
          ]][type];
        const width = 8 * Words.BYTES_PER_ELEMENT;
        const sampleBits = Math.min(wanted, width);
        const shift = Math.min(wantedShift, width - sampleBits);
        const spare = keepLow ? 0 : width - sampleBits - shift;
        const words = new Words(shake(`words ${count}`, width * count).buffer).map((word) =>
          word >> spare
        );
        const due = [...words].map((word) =>
          (word >> shift >>> 0).toString(2).padStart(32, "0").slice(-sampleBits)
        );
        const options = { sampleBits, shift, keepLow };
        assert(await read(npy(descr, words), options, size) === due.join(""));
        if (spare < 2) return;
        const at = size % count;
        await assert.rejects(
          read(npy(descr, words.with(at, 2 ** (sampleBits + shift))), options, size),
          new RegExp(
            `sample ${(at + 1).toLocaleString("en")} is ${2 ** (sampleBits + shift)}, too large`,
          ),
        );
      },
    ),
);

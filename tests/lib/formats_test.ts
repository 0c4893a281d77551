import assert from "node:assert/strict";
import * as fc from "fast-check";
import { joinBytes } from "../../lib/base/bits.ts";
import { CONVERT_FORMATS, Encoder } from "../../lib/io/formats/encode.ts";
import { InputError } from "../../mod.ts";
import { between, bitText, flagsTest, property, shake } from "../support.ts";
import { npy, read, swapped, turned, utf16, utf8, wrap } from "./files_as_saved.ts";

/** Each way to save some bytes, with the options that it needs. */
function spellings(bytes) {
  const text = bitText(bytes);
  const bits = [...text].map(Number);
  const hex = bytes.toHex();
  const base64 = bytes.toBase64();
  const samples = (width) =>
    text.match(new RegExp(`.{${width}}`, "g")).map((digits) => parseInt(digits, 2));
  const savetxt = (values) =>
    values.map((value) => value.toExponential(18).replace(/\d$/, "0$&")).join("\n");
  const list = (width) =>
    hex.match(new RegExp(`.{${width}}`, "g")).map((digits) =>
      `0x${digits.replace(/^0+(?=.)/, "")}`
    );
  return {
    "raw": [bytes],
    "raw, lowest bit first": [bytes.map((byte) => turned(byte, 8)), { bitOrder: "lsb" }],
    "unbroken": [text],
    "wrapped": [wrap(text, 70)],
    "groups of 8": [wrap(wrap(text, 8, " "), 36)],
    "one a line": [bits.join("\n")],
    "commas": [bits.join()],
    "wrapped semicolons": [wrap(bits.join(";"), 64)],
    "spaces": [bits.join(" ")],
    "Python list": [`[${bits.join(", ")}]\n`],
    "indented JSON": [JSON.stringify(bits, null, 2)],
    "True and False": [`[${bits.map((bit) => bit ? "True" : "False").join(", ")}]`],
    "JSON booleans": [JSON.stringify(bits.map(Boolean))],
    "savetxt": [`# bits, 0 or 1\n${savetxt(bits)}\n`],
    "title and empty rows": [`Run of 2024-01-05\n\nbit\n${bits.join("\n\n")}\n,,\n`],
    "comments": [`# Größe 1\n${wrap(text, 64, " # 10 more\n")}`],
    "BOM and CRLF": [`\ufeff"value"\r\n${bits.join("\r\n")}`],
    "CR alone": [`# one\r${bits.join("\r")}`],
    "UTF-16": [utf16(`\ufeffbit\r\n${bits.join("\r\n")}`)],
    "UTF-16, big-endian, no BOM": [swapped(utf16(wrap(text, 50)))],
    "one column of three": [
      `time,bit,note\n${bits.map((bit, i) => `${i},${bit},"a, b"`).join("\n")}`,
      { column: 2 },
    ],
    "pandas": [`,0\n${bits.map((bit, i) => `${i},${bit}`).join("\n")}`, { column: 2 }],
    "aligned columns": [bits.map((bit, i) => `${String(i).padStart(8)}  ${bit}`).join("\n"), {
      column: 2,
    }],
    "hex": [hex],
    "hex, capitals, title": [`seed\n${wrap(hex.toUpperCase(), 60)}`],
    "hex, spaced": [wrap(wrap(hex, 2, " "), 48)],
    "hex, colons": [hex.match(/../g).join(":")],
    "hex, 0x before each line": [wrap(hex, 64).replace(/^(?=.)/gm, "0x")],
    "0x bytes": [`{\n${wrap(list(2).join(), 1e6)}}`],
    "0x words": [list(8).join("\n")],
    "base64": [base64],
    "base64, wrapped": [wrap(base64, 76, "\r\n")],
    "base64, URL-safe": [bytes.toBase64({ alphabet: "base64url", omitPadding: true })],
    "base64, joined parts": [`${bytes.slice(0, 100).toBase64()}\n${bytes.slice(100).toBase64()}\n`],
    "npy booleans": [npy("|b1", Uint8Array.from(bits))],
    "npy int64": [npy("<i8", BigInt64Array.from(bits, BigInt))],
    "npy packed": [npy("|u1", bytes.slice())],
    "npy samples": [npy("<u2", Uint16Array.from(samples(12))), { sampleBits: 12 }],
    "npy table": [npy("|b1", Uint8Array.from(bits), [bits.length / 8, 8]), { inputFormat: "npy" }],
    "a bit a byte": [Uint8Array.from(bits), { sampleBits: 1 }],
    "a bit a byte, as bits": [Uint8Array.from(bits), { inputFormat: "bits" }],
    "3-bit samples": [Uint8Array.from(samples(3)), { sampleBits: 3 }],
    "6-bit samples, lowest first": [Uint8Array.from(samples(6), (x) => turned(x, 6)), {
      sampleBits: 6,
      bitOrder: "lsb",
    }],
    "12-bit samples": [new Uint8Array(Uint16Array.from(samples(12)).buffer), { sampleBits: 12 }],
    "16-bit samples, big-endian": [bytes, { sampleBits: 16, byteOrder: "big" }],
    "hex of samples": [Uint8Array.from(samples(6)).toHex(), { sampleBits: 6 }],
    "decimal": [`adc\n${samples(12).join("\n")}\n`, { sampleBits: 12 }],
    "decimal floats": [savetxt(samples(4)), { sampleBits: 4 }],
  };
}

const short = shake("short", 8 * 240);
const long = shake("long", 8 * 72000);
const [shortForms, longForms] = [spellings(short), spellings(long)];

for (const name of Object.keys(shortForms)) {
  flagsTest(`reads ${name}`, async () => {
    assert(await read(...shortForms[name]) === bitText(short));
    // Past the part that the form is told from, values straddle the ends of chunks.
    const [file, options] = longForms[name];
    assert(await read(file, options, 1021) === bitText(long));
  });
}

flagsTest("a sparse source is told apart in each form", async () => {
  const sparse = ["a", "b", "c", "d", "e"].map((name) => shake(name, 8 * 30000)).reduce((a, b) =>
    a.map((byte, i) => byte & b[i])
  );
  for (const file of [sparse, bitText(sparse), wrap(sparse.toBase64(), 76)]) {
    assert(await read(file) === bitText(sparse));
  }
  assert(await read(sparse.toHex(), { inputFormat: "hex" }) === bitText(sparse));
});

flagsTest("what could be two things is refused, with the flag that settles it", async () => {
  const bits = [...bitText(short)];
  const cases = [
    [Uint8Array.from(bits), /--sample-bits 1 to read/],
    [Uint8Array.from(bits), /--seed-format bits/, { role: "seed" }],
    [short.join("\n"), /decimal numbers.*--sample-bits/],
    [short.join(""), /hex or decimal/, { sampleBits: 8 }],
    [bits.join("\n"), /bits or decimal/, { sampleBits: 4 }],
    [[...short].map((byte) => byte.toString(2)).join("\n"), /uneven widths.*--sample-bits/],
    [bits.map((bit, i) => `${i},${bit}`).join("\n"), /several columns.*--column/],
    [bits.map((bit, i) => `${bits.at(-i)};${bit}`).join("\n"), /several columns/],
    [bits.map((bit, i) => `2024-01-05T10:00:${i},${bit}`).join("\n"), /several columns/],
    [
      short.toHex().match(/.{32}/g).map((line, i) =>
        `${String(16 * i).padStart(7, "0")} ${wrap(line, 4, " ")}`
      ).join("\n"),
      /a dump with offsets/,
    ],
    [npy("|b1", Uint8Array.from(bits), [240, 8]), /several columns/],
    [npy("<u2", Uint16Array.from(short)), /--sample-bits/],
    [npy("<f8", Float64Array.from(short, (byte) => byte / 8)), /fractions.*--step 1\/8/],
    [npy("<c8", Float64Array.from(bits)), /complex.*z\.real/],
    [
      "It was a dark and stormy night, and the generator hummed.\n".repeat(9),
      /a title row or a message(?!.*raw)/,
    ],
    [npy("|b1", Uint8Array.from(bits)).slice(0, -1), /promises/],
    [Uint8Array.of(1, 2, 16, 3), /sample 3 is 16, too large for 4 bits/, { sampleBits: 4 }],
    [Uint8Array.of(1, 2, 0), /inside a 2-byte sample/, { sampleBits: 12 }],
    ["1\n15\n16\n7\n", /line 3, column 1: 16 is too large/, { sampleBits: 4 }],
    ["1\n15\n-2\n7\n", /line 3, column 1: -2 is out of range beside the earlier 15/, {
      sampleBits: 4,
    }],
    [short.toBase64().slice(0, -3), /inside a byte/],
    [new Uint8Array(), /empty/],
    [`${short.join("\n")}\n1,024\n`, /line 241, column 3: a second value/, { sampleBits: 12 }],
    ...["n/a", "#N/A", "#DIV/0!", "about 1"].map((
      cell,
    ) => [`bit\n${cell}\n${bits.join("\n")}`, /line 2, column \d: unexpected/]),
    [
      joinBytes(bits.map((bit) => Uint8Array.of(bit.charCodeAt(0), 44, 0xe4, 0xf6, 0xfc, 10))),
      /several columns/,
    ],
  ];
  for (const [file, pattern, options] of cases) await assert.rejects(read(file, options), pattern);
});

flagsTest("a unexpected character is reported with its line and column, wherever it stands", () => {
  const texts = [[wrap(bitText(short), 64), "2axé!\0#"], [wrap(short.toHex(), 64), "gé!\0"], [
    wrap(short.toBase64(), 64),
    "!é,*",
  ]];
  const cases = fc.tuple(
    fc.constantFrom(...texts),
    between(1, 4),
    between(2, 64),
    between(0, 99),
    fc.constantFrom("\n", "\r\n"),
  );
  return property(300, cases, async ([[text, unexpecteds], line, column, pick, end]) => {
    const at = 65 * (line - 1) + column - 1;
    const spoiled = text.slice(0, at) + unexpecteds[pick % unexpecteds.length] + text.slice(at);
    await assert.rejects(
      read(spoiled.replaceAll("\n", end)),
      new RegExp(`line ${line}, column ${column}: unexpected`),
    );
  });
});

flagsTest("a unexpected character far into a file is reported too", async () => {
  const text = wrap(bitText(long), 64);
  await assert.rejects(
    read(`${text.slice(0, 65 * 5000 + 9)}x${text}`, {}, 4099),
    /line 5,001, column 10: unexpected character "x"/,
  );
});

flagsTest("damaged files and noise give bits or a typed error", () => {
  const damaged = fc.tuple(
    fc.constantFrom(...Object.values(shortForms)),
    fc.array(fc.tuple(between(0, 200), between(0, 255))),
    between(1, 900),
  )
    .map(([[file, options], changes, length]) => {
      const bytes = utf8(file).slice(0, length);
      for (const [at, byte] of changes) bytes[at] = byte;
      return [bytes, options];
    });
  const noise = fc.tuple(
    fc.oneof(fc.uint8Array(), fc.string({ unit: fc.constantFrom(...'01239afxT.e-+=#,;:[" \n\r') })),
    fc.record({
      inputFormat: fc.constantFrom("auto", "bits", "hex", "base64", "npy", "decimal", "wav"),
      sampleBits: between(1, 70),
      keepLow: fc.boolean(),
      column: between(1, 3),
    }, { requiredKeys: [] }),
  );
  return property(
    4000,
    fc.oneof(damaged, noise),
    ([file, options]) =>
      read(file, options).then(
        (text) => assert.match(text, /^[01]*$/),
        (error) => assert(error instanceof InputError, error),
      ),
  );
});

flagsTest("what is written in each format reads back the same", async () => {
  for (const format of CONVERT_FORMATS) {
    for (
      const width of format === "npy"
        ? [1, 5, 12, 24, 40, 64]
        : format === "samples"
        ? [1, 5, 8]
        : [1]
    ) {
      const encoder = new Encoder(format, width);
      const parts = [short.slice(0, 10), short.slice(10, 50), short.slice(50)]
        .flatMap((bytes) => [...encoder.push({ bytes, bits: 8 * bytes.length })]);
      const file = joinBytes([encoder.header(8 * short.length), ...parts, encoder.end()]);
      const options = format === "npy" || format === "samples" ? { sampleBits: width } : {};
      assert.equal(await read(file, options), bitText(short), `${format} ${width}`);
    }
  }
});

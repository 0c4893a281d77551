// What lies around the samples: containers, preambles, JSON objects and headers.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { joinBytes } from "../../lib/base/bits.ts";
import { bitText, flagsTest, shake, SLOW } from "../support.ts";
import { npy, read, utf8, wrap } from "./files_as_saved.ts";

const bytes = shake("wrapped", 8 * 90000);
const due = bitText(bytes);
const few = bytes.subarray(0, 300);
const latin = (text) => Uint8Array.from(text, (letter) => letter.charCodeAt(0));
const gzip = (file) => new Uint8Array(gzipSync(utf8(file)));

flagsTest("gzip is read as a stream, of any form and any number of members", async () => {
  const files = [
    gzip(bytes),
    gzip(due),
    gzip(npy("|u1", bytes)),
    joinBytes([gzip(few), gzip(bytes.subarray(300))]),
  ];
  for (const file of files) assert(await read(file, {}, 4099) === due);
  assert(await read(files[0], { inputFormat: "raw" }) === bitText(files[0]));
  for (
    const file of [
      files[1].slice(0, -5),
      files[0].with(-6, ~files[0].at(-6)),
    ]
  ) {
    await assert.rejects(read(file), /gzip data is damaged or cut short/);
  }
  assert.equal(await read(gzip(gzip(few))), await read(gzip(few)));
  await assert.rejects(read([1, 2, 3, 4, 5].reduce((file) => gzip(file), few)), /too many layers/);
  await assert.rejects(
    read(gzip("m~n|o`{z".repeat(20))),
    /unpack it first and add --input-format raw/,
  );
});

function wav(
  { data, bits = 16, bytes = bits / 8, channels = 1, encoding = 1, size = data.length },
) {
  const part = (
    name,
    body,
    length = body.length,
  ) => [latin(name), new Uint8Array(Uint32Array.of(length).buffer), body];
  const format = Uint16Array.of(
    0xfffe,
    channels,
    0,
    0,
    0,
    0,
    channels * bytes,
    8 * bytes,
    22,
    bits,
    0,
    0,
    encoding,
  );
  return joinBytes([
    ...part("RIFF", latin("WAVE"), 0xffffffff),
    ...part("fmt ", new Uint8Array(format.buffer)),
    ...part("LIST", new Uint8Array(70002), 70001),
    ...part("data", data, size),
    ...size === data.length ? part("cue ", few) : [],
  ]);
}

flagsTest("a WAV file gives its samples, as wide as it states", async () => {
  const samples = (width) => bitText(few).match(new RegExp(`.{${width}}`, "g"));
  const turn = (size) => few.map((_, i) => few[i - i % size + size - 1 - i % size]);
  for (const size of [1, 2, 3, 4]) {
    assert.equal(await read(wav({ data: turn(size), bits: 8 * size }), {}, 1021), bitText(few));
  }
  assert.equal(await read(wav({ data: turn(2), size: 0xffffffff })), bitText(few));
  assert.equal(
    await read(wav({ data: turn(3), bits: 20, bytes: 3 })),
    samples(24).map((x) => x.slice(0, 20)).join(""),
  );
  assert.equal(
    await read(wav({ data: turn(2) }), { sampleBits: 4, keepLow: true }),
    samples(16).map((x) => x.slice(12)).join(""),
  );
  const stereo = wav({ data: turn(2), channels: 2 });
  assert.equal(await read(stereo, { column: 2 }), samples(32).map((x) => x.slice(16)).join(""));
  assert.equal(await read(stereo, { inputFormat: "wav" }), bitText(few));
  await assert.rejects(read(stereo), /2 channels. Pick one with --column/);
  await assert.rejects(
    read(wav({ data: few, bits: 32, encoding: 3 })),
    /floating-point.*whole numbers/,
  );
  await assert.rejects(
    read(wav({ data: few, size: 400 })),
    /promises 400 bytes of samples and it has 300/,
  );
});

flagsTest("other containers are refused by name, and their first bytes alone are not", async () => {
  const starts = {
    zip: "PK\x03\x04\x2d\0\0\0\x08\0",
    xz: "\xfd7zXZ\0",
    zstd: "\x28\xb5\x2f\xfd\x04\x58\x61\x09\0",
    bzip2: "BZh91AY&SY",
    MATLAB: "MATLAB 5.0 MAT-file",
    "MATLAB file": "\x32\0\0\0\x01\0\0\0\x2c\x01\0\0\0\0\0\0\x02\0\0\0x\0",
    HDF5: "\x89HDF\r\n\x1a\n",
    tar: `${"\0".repeat(257)}ustar `,
    pickle: "\x80\x04\x95\x2c\x01\0\0\0\0\0\0",
  };
  for (const [name, start] of Object.entries(starts)) {
    const file = joinBytes([latin(start), few]);
    await assert.rejects(read(file), new RegExp(`it is an? .*${name}.*cannot be read\\. \\w`));
    assert.equal(await read(file, { inputFormat: "raw" }), bitText(file));
  }
  for (
    const start of ["\x1f\x8b\x08\0", "PK\x03\x04", "BZh9", "\x28\xb5\x2f\xfd", "RIFF", "\x80\x04"]
  ) {
    const file = joinBytes([latin(start), few]);
    assert.equal(await read(file), bitText(file));
  }
});

flagsTest(
  "a preamble of hundreds of rows is skipped, and words below the data's start are not",
  async () => {
    const settings = (mark) =>
      Array.from(
        { length: 400 },
        (_, i) => `Setting ${i}${mark}${[i, "N/A", "4e-10", "on"][i % 4]}\n`,
      ).join("");
    const table = [...few].map((value, i) => `${(i * 4e-10).toExponential(4)},${value}`).join("\n");
    assert.equal(
      await read(`${settings(",")}TIME,CH1\n${table}`, { column: 2, sampleBits: 8 }),
      bitText(few),
    );
    assert.equal(
      await read(`${settings(",")}Length,300\n${table}`, { column: 2, sampleBits: 8 }),
      bitText(few),
    );
    assert.equal(
      await read(`${settings(": ")}count: 300\n${few.join("\n")}`, { sampleBits: 8 }),
      bitText(few),
    );
    assert.equal(await read(`${settings("=")}${wrap(few.toHex(), 60)}`), bitText(few));
    assert(await read(`${settings(" = ")}${wrap(due, 64)}`, {}, 1021) === due);
    await assert.rejects(
      read(`code\n5\nOVERLOAD\n${few.join("\n")}`, { sampleBits: 8 }),
      /line 3.*"OVERLOAD"/,
    );
  },
);

flagsTest("a JSON object gives its one list", SLOW, async () => {
  const object = { note: 'a "[quoted]" # 1', result: { size: 90000, data: [...bytes] }, ok: true };
  for (const indent of [0, 2]) {
    assert(await read(JSON.stringify(object, null, indent), { sampleBits: 8 }, 1021) === due);
  }
  const cases = [
    [JSON.stringify({ ...object, more: [1] }), /a second list/],
    [JSON.stringify({ times: [1, 2], ...object }), /a second list/],
    [JSON.stringify(object).slice(0, -20), /not closed/],
    ['{"0101": 12, "1100": 7}', /no list/],
  ];
  for (const [text, pattern] of cases) await assert.rejects(read(text, { sampleBits: 8 }), pattern);
});

flagsTest("an .npy header may be spelled in any way that numpy takes", async () => {
  const file = (text, version = 1) =>
    joinBytes([
      latin(`\x93NUMPY`),
      Uint8Array.of(version, 0),
      new Uint8Array((version > 1 ? Uint32Array : Uint16Array).of(text.length).buffer),
      latin(text),
      few,
    ]);
  const headers = [
    `{"shape":(300,),"fortran_order":False,"descr":"u1"}`,
    `{ 'descr' : 'uint8' , 'fortran_order' : True , 'shape' : ( 300L , 1 ) }\n`,
    `{u'descr': u'<B', 'fortran_order': False, 'shape': (1, 300)}`.padEnd(9000),
  ];
  for (const text of headers) {
    for (const version of [1, 2, 3]) {
      assert.equal(await read(file(text, version), {}, 100), bitText(few));
    }
  }
  const byColumn = file(`{'descr': '|u1', 'fortran_order': True, 'shape': (100, 3)}`);
  assert.equal(
    await read(byColumn, { inputFormat: "npy" }),
    bitText(few.map((_, i) => few[i % 3 * 100 + Math.floor(i / 3)])),
  );
  await assert.rejects(
    read(file(`{'descr': [('a', '|u1')], 'fortran_order': False, 'shape': (300,)}`)),
    /records/,
  );
});

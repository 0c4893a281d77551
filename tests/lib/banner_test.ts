import assert from "node:assert/strict";
import { readSource } from "../../mod.ts";
import { shake } from "../support.ts";
import { utf8 } from "./files_as_saved.ts";

const LONG = "Avalanche noise generator, version 2.1, sampling on pin A0 at 9600 baud, ".repeat(2);
const BANNERS = [
  "ready\n",
  `${LONG}\n`,
  `${LONG}\nPlease wait ...\n`,
  "Starting the generator\r\nWaiting for the diode to warm up\r\n".repeat(3),
  `Noise source\n${"Calibration done\n".repeat(9)}Rate: 9600\nGain: 12\n`,
  `${"=".repeat(60)}\n  Quantum random numbers\n${"=".repeat(60)}\n`,
  `\x1b[2J${LONG}\n`,
];

Deno.test("a pause after a device's banner changes nothing", async () => {
  const numbers = utf8(`${new Uint16Array(shake("banner", 16 * 3000).buffer).join("\r\n")}\r\n`);
  async function* device(banner, ms) {
    yield utf8(banner);
    if (ms) await new Promise((resolve) => setTimeout(resolve, ms));
    yield numbers;
  }
  const read = (banner, ms) =>
    readSource(device(banner, ms), { sampleBits: 16 }).then((source) => source.readAll())
      .catch((error) => error.message);
  await Promise.all(BANNERS.map(async (banner, i) => {
    const [paused, atOnce] = await Promise.all([read(banner, 700), read(banner, 0)]);
    assert.deepEqual(paused, atOnce, banner);
    if (i < 5) assert.equal(paused.bits, 16 * 3000, banner);
  }));
});

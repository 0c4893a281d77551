// The workers of a stream check its blocks a batch at a time. The verdict must be that of one check of them all.
import assert from "node:assert/strict";
import { CodeSearch, latestSearch } from "../../lib/guards/check/code_search.ts";
import { ClaimCheck, claimLead, longestClaimLead } from "../../lib/guards/claim_check.ts";
import { bytesFor, joinBytes } from "../../lib/base/bits.ts";
import { BlockCutter } from "../../lib/base/block_cutter.ts";
import { ExtractStream, makePlan, makeSeed } from "../../mod.ts";
import { shake, SLOW } from "../support.ts";
import { ADCS, faultyStream, firstRefusedBy } from "./faults.ts";
import { PERIODIC, uniform } from "./sources.ts";

/** What the search makes of each of some blocks. */
function codesOf(check, blocks, bits) {
  const { shortest } = CodeSearch.prototype;
  const seen = [];
  CodeSearch.prototype.shortest = function () {
    seen.push([shortest.call(this), this.looksPlain, this.looksSteady]);
    return seen.at(-1)[0];
  };
  try {
    return blocks.map((bytes) => {
      check.add({ bytes, bits });
      return [seen.pop(), check.settle()];
    });
  } finally {
    CodeSearch.prototype.shortest = shortest;
    check.clear();
  }
}

Deno.test("a check that resumes at any block finds the same codes as one that has seen all", () => {
  const camera = PERIODIC["a camera"][3](400_000, uniform("camera"), 4096);
  const bytes = joinBytes([
    faultyStream("12 bits", "doubled runs of 32", 150_000),
    camera,
    shake("plain", 8e5),
  ]);
  for (
    const [inputBits, sampleBits] of [[16384, 12], [4099, 12], [70_001, 8], [2 ** 18, 1], [
      400_003,
      12,
    ], [1_700_000, 8]]
  ) {
    const plan = { inputBits, minEntropy: 0.75 * inputBits };
    const blocks = Array.from(
      new BlockCutter(inputBits).cut({ bytes, bits: 8 * bytes.length }),
      (block) => block.slice(),
    );
    const contents = () =>
      new ClaimCheck(plan, sampleBits, true, undefined, { copies: () => ({}) });
    const due = codesOf(contents(), blocks, inputBits);
    for (let first = 1; first < blocks.length; first += 1 + Math.floor(first / 9)) {
      const lead = claimLead(first, inputBits);
      assert(lead <= longestClaimLead(inputBits) && latestSearch(first, inputBits) <= first);
      const check = contents();
      const from = Math.floor((first - lead) * inputBits / 8);
      check.resume(first, { bytes: bytes.subarray(from), start: 8 * from });
      assert.deepEqual(
        codesOf(check, blocks.slice(first, first + 9), inputBits),
        due.slice(first, first + 9),
        `${inputBits} ${first}`,
      );
    }
  }
});

Deno.test(
  "a stream ends at the same block however many workers it has and however it is fed",
  SLOW,
  async () => {
    const [sampleBits, entropy, inputBits] = ADCS["12 bits"];
    const plan = makePlan({
      inputBits,
      minEntropy: entropy * (Math.floor(inputBits / sampleBits) - 1),
      extractor: "toeplitz",
    });
    const seed = makeSeed(plan);
    for (const fault of ["a dead laser", "a replayed buffer"]) {
      const bytes = faultyStream("12 bits", fault, 1_500_000);
      const due = firstRefusedBy(ClaimCheck, "12 bits", bytes);
      for (const [workers, piece, pause] of [[0, 2 ** 22, 0], [3, 100_000, 0], [2, 555_555, 60]]) {
        const device = async function* () {
          for (let at = 0; at < bytes.length; at += piece) {
            yield bytes.subarray(at, at + piece);
            await new Promise((resolve) => setTimeout(resolve, pause));
          }
        };
        let written = 0;
        const running = ReadableStream.from(device()).pipeThrough(
          new ExtractStream(plan, seed, { workers, sampleBits }),
        )
          .pipeTo(new WritableStream({ write: ({ length }) => void (written += length) }));
        await assert.rejects(running, {
          name: "EntropyError",
          message: new RegExp(`^block ${due} refutes`),
        });
        assert.equal(written, (due - 1) * bytesFor(plan.outputBits));
        await new Promise((resolve) => setTimeout(resolve, pause + 1));
      }
    }
  },
);

Deno.test("a healthy ADC needs the wider look for few of its blocks", () => {
  for (const adc of ["12 bits", "12 bits, filtered", "8 bits", "8 bits, short blocks", "16 bits"]) {
    const [width, entropy, inputBits] = ADCS[adc];
    const bytes = faultyStream(adc, "a tone", 300_000).subarray(0, 300_000 * width / 8);
    const blocks = [...new BlockCutter(inputBits).cut({ bytes, bits: 8 * bytes.length })];
    const check = new ClaimCheck(
      { inputBits, minEntropy: entropy * inputBits / width },
      width,
      true,
    );
    const later = codesOf(check, blocks, inputBits).slice(blocks.length / 2);
    const share = later.filter(([[, , isSteady]]) => isSteady).length / later.length;
    assert(share > 0.9, `${adc}: ${share}`);
  }
});

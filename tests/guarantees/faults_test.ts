// fault_stops.json holds, for each ADC and fault, where the fault begins and the block at which version 0.1.0
// stopped. That version worked out several codes for every block. The check may save time, but never stop later.
import assert from "node:assert/strict";
import { ClaimCheck } from "../../lib/guards/claim_check.ts";
import { ADCS, faultyStream, firstRefusedBy } from "../lib/faults.ts";
import { fixture } from "../support.ts";

for (const [adc, faults] of Object.entries(fixture("fault_stops.json"))) {
  Deno.test(`${adc}: each fault stops the stream no later than a full search would`, () => {
    const [width, , blockBits] = ADCS[adc];
    for (const [fault, [start, due]] of Object.entries(faults)) {
      const stop = firstRefusedBy(ClaimCheck, adc, faultyStream(adc, fault, start));
      assert(
        stop * blockBits > start * width && stop <= due,
        `${fault}: block ${stop}, and not ${due}`,
      );
    }
  });
}

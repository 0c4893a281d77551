import assert from "node:assert/strict";
import { joinBytes } from "../../lib/base/bits.ts";
import { razField } from "../../lib/construction/fields/trinomials.ts";
import { razEntropy } from "../../lib/construction/hashes/raz.ts";
import { extract, extractPlain, makePlan, openRun, parsePlan, verify } from "../../mod.ts";
import { bitText, engineBits, fixture, flagsTest, inputsOf, plainBits, shake } from "../support.ts";
import { uniform } from "./sources.ts";

function planOf(flags) {
  const value = (flag) =>
    Number(new RegExp(`${flag} (?:2\\^)?(\\S+)`).exec(flags)?.[1]) || undefined;
  const [inputBits, minEntropy, outputBits, seedRate, log2Error] = [
    " -n",
    " -k",
    " -m",
    "--seed-rate",
    "--error",
  ].map(value);
  return makePlan({ extractor: "raz", inputBits, minEntropy, outputBits, seedRate, log2Error });
}

for (const { name, flags, seedBits, middleTerm, output } of fixture("raz.json")) {
  flagsTest(
    `vector ${name}: the plan, the engine and the plain path give the known answer`,
    async () => {
      const plan = parsePlan(JSON.stringify(planOf(flags)));
      assert.deepEqual(
        [plan.version, plan.seedBits, plan.extractor],
        [2, seedBits, { kind: "raz", degree: seedBits / 2, middleTerm }],
      );
      const { source, seed } = inputsOf(name, plan);
      assert.equal(engineBits(plan, { source, seed }), output);
      assert.equal(
        (await extract(plan, source, seed, { unpacked: true, workers: 2 })).join(""),
        output,
      );
      assert.equal(extractPlain(plan, source, seed, { unpacked: true }).join(""), output);
    },
  );
}

flagsTest(
  "the engine gives every coefficient that the plain path does, in fields of every shape",
  () => {
    for (
      const n of [3, 7, 15, 31, 59, 63, 64, 127, 128, 255, 256, 521, 1000, 1279, 2281, 3217, 9999]
    ) {
      const extractor = { kind: "raz", ...razField(n) };
      const plan = {
        profile: "native",
        inputBits: n,
        outputBits: extractor.degree,
        seedBits: 2 * extractor.degree,
        extractor,
      };
      const inputs = inputsOf(`raz ${n}`, plan);
      const due = plainBits(plan, inputs);
      assert.equal(engineBits(plan, inputs), due, `${n}`);
      assert.equal(engineBits(plan, inputs, 1, n - 1), due.slice(1, n - 1), `${n}`);
    }
  },
);

flagsTest("the field is the least of its family, and a plan with another is refused", () => {
  const isOfFamily = (s) =>
    [3, 5, 7, 11, 13, 31, 41, 61, 151, 331, 1321].reduce((rest, p) => {
      while (rest % p === 0) rest /= p;
      return rest;
    }, s) === 1;
  for (const n of [1, 60, 61, 181, 1019, 20_000, 123_456, 2 ** 24, 10 ** 9]) {
    let s = Math.ceil(n / 60);
    while (!isOfFamily(s)) s++;
    assert.deepEqual(razField(n), { degree: 60 * s, middleTerm: s });
  }
  const plan = planOf(fixture("raz.json")[0].flags);
  for (
    const change of [{ extractor: { ...plan.extractor, middleTerm: 48 } }, { version: 1 }, {
      seedRate: 0.6,
    }, { outputBits: 48 }]
  ) {
    assert.throws(() => parsePlan(JSON.stringify({ ...plan, ...change })), /malformed|unsound/);
  }
});

flagsTest("the bound is the least over every even p", () => {
  const next = uniform("raz bound");
  for (let i = 0; i < 300; i++) {
    const field = razField(Math.ceil(100 * 500 ** next()));
    const [L, l] = [field.degree, Math.floor(Math.log2(field.degree)) + 2];
    const [m, logDelta, R] = [
      Math.ceil(200 ** next()),
      -40 * next() - 0.1,
      i % 9 ? 0.45 + 0.55 * next() : 1,
    ];
    const g = m - 2 * logDelta + Math.log2(0.75);
    const h = g + m / 2 - 1;
    let least = Infinity;
    for (let p = 2; p <= 2 ** l && (2 * R - 1) * L >= 1 + g + l + p * h; p += 2) {
      least = Math.min(least, g + Math.log2(p) + 2 * h + 2 * (1 + (1 - R) * 2 * L + g) / p);
    }
    const found = razEntropy(field, m, logDelta, R);
    assert(found === least || Math.abs(found - least) < 1e-9, `${[L, m, logDelta, R]}`);
  }
});

flagsTest(
  "a stream of raz has a report that verifies, and its seed is held against its claim",
  async () => {
    const options = {
      extractor: "raz",
      inputBits: 4423,
      rate: 0.4,
      seedRate: 0.8,
      error: 2 ** -20,
      stream: true,
    };
    const [source, seed] = [shake("raz stream", 3 * 4423), shake("raz stream seed", 8846)];
    await using run = await openRun(source, { ...options, seed });
    const extracted = await new Response(run.readable).bytes();
    const { checks } = await verify({ plan: run.report(), source, seed, extracted });
    assert.deepEqual([run.report().blocks, checks.filter(({ ok, warning }) => !ok || warning)], [
      3,
      [],
    ]);
    assert.equal(bitText(extracted, run.plan.outputBits), plainBits(run.plan, { source, seed }));
    assert(
      !(await verify({
        plan: run.report(),
        source,
        seed,
        extracted: extracted.with(-1, ~extracted.at(-1)),
      })).ok,
    );
    const half = joinBytes([seed.subarray(0, 553), new Uint8Array(553)]);
    await assert.rejects(openRun(source, { ...options, seed: half }), /the seed refutes/);
  },
);

flagsTest(
  "two weak recordings of one length are told the extractor and the length that fit",
  async () => {
    const [source, seed] = [shake("first", 200_000), shake("second", 200_000)];
    const follow = async (options) => {
      const { message } = await openRun(source, { ...options, seed }).catch((error) => error);
      const [, extractor, n] = /--extractor (\S+)(?: would| --input-bits (\d+))/.exec(message);
      assert.doesNotMatch(message, /trevisan seed/);
      return { ...options, extractor, inputBits: n && Number(n) };
    };
    const strong = await follow({ extractor: "toeplitz", rate: 0.8, seedRate: 0.8 });
    assert.deepEqual([strong.extractor, strong.inputBits], ["modified-toeplitz", 200_000]);
    const weak = await follow(await follow({ extractor: "toeplitz", rate: 0.1, seedRate: 0.8 }));
    await using run = await openRun(source, { ...weak, seed, onWarning() {} });
    assert(weak.extractor === "raz" && run.plan.seedBits > 190_000 && run.plan.outputBits > 1000);
  },
);

import assert from "node:assert/strict";
import { extract, makePlan } from "../../mod.ts";
import { joinBytes } from "../../lib/base/bits.ts";
import { bitText, inputsOf } from "../support.ts";
import { ROOT, shellTest } from "./shell.ts";

const options = {
  inputBits: 20001,
  minEntropy: 10000,
  outputBits: 9001,
  extractor: "toeplitz",
  error: 1e-10,
};
const plan = makePlan(options);
const { source, seed } = inputsOf("batch", plan);
const request = { plan: options, source: source.toBase64(), seed: seed.toBase64() };
const line = (more) => JSON.stringify({ ...request, ...more });
const repliesOf = ({ out }) => out.trim().split("\n").map((reply) => JSON.parse(reply));

shellTest(
  "batch gives the bits of extract, from options or a whole plan",
  async ({ run, write }) => {
    const trevisan = { inputBits: 20001, minEntropy: 3000, outputBits: 1003, extractor: "wide" };
    write(
      "in",
      [
        line({ id: "a" }),
        line({ plan }),
        "",
        line({ plan: trevisan, seed: undefined, newSeed: true }),
      ].join("\r\n"),
    );
    const replies = repliesOf(await run("trevisan batch < in"));
    assert.deepEqual(replies.map((reply) => Object.keys(reply).join()), [
      "id,plan,output",
      "plan,output",
      "plan,seed,output",
    ]);
    assert.deepEqual(replies.map((reply) => reply.plan), [plan, plan, makePlan(trevisan)]);
    for (const reply of replies) {
      const bits = await extract(
        reply.plan,
        source,
        reply.seed ? Uint8Array.fromBase64(reply.seed) : seed,
        { unpacked: true },
      );
      assert.equal(
        bitText(Uint8Array.fromBase64(reply.output)),
        bits.join("").padEnd(8 * Math.ceil(bits.length / 8), "0"),
      );
    }
    write("in", `{"id":12345678901234567890,${line().slice(1)}`);
    assert.match((await run("trevisan batch < in")).out, /^\{"id":12345678901234567890,/);
  },
);

shellTest(
  "a bad request gets its status, quotes no source, and the next is served",
  async ({ run, write }) => {
    const zeros = new Uint8Array(2501).toBase64();
    const cases = [
      [line({ sorce: 1 }), 2, /sorce is unknown/],
      [line({ [request.source]: 1 }), 2, /a field is unknown/],
      [line({ plan: { ...options, eror: 0.1 } }), 2, /plan.eror is unknown/],
      [line({ plan: { ...plan, seedrate: 0.5 } }), 2, /plan.seedrate is unknown/],
      [line({ plan: { ...options, extractor: request.source } }), 2, /plan.extractor must be/],
      [line({ plan: { ...options, minEntropy: 100 } }), 3, /too little entropy/],
      [
        line({
          plan: { ...options, outputBits: 8, seedRate: 0.9 },
          seed: undefined,
          newSeed: true,
        }),
        2,
        /second source/,
      ],
      [line().replace('"error"', '"error":0.5,"error"'), 2, /twice/],
      [line().slice(0, -9), 2, /not JSON/],
      ["[]", 2, /must be|missing/],
      [line({ source: `${request.source}!` }), 2, /source is not base64/],
      [line({ source: request.source.slice(0, 400) }), 2, /input has 2,400 bits/],
      [line({ newSeed: true }), 2, /either seed or/],
      [line({ source: zeros }), 3, /refutes/],
      [line({ source: zeros, check: false })],
    ];
    write("in", cases.map(([text]) => text).join("\n"));
    const replies = repliesOf(
      await run("(head -c 140M /dev/zero | tr '\\0' x; echo; cat in) | trevisan batch", 3),
    );
    assert.match(replies.shift().error.message, /longer than the limit of 128 MiB/);
    assert.deepEqual(replies.map(({ error }) => error?.status), cases.map(([, status]) => status));
    cases.slice(0, -1).forEach(([, , cause], i) => {
      assert.match(replies[i].error.message, cause);
      assert(!replies[i].error.message.includes(request.source.slice(0, 8)));
    });
  },
);

shellTest(
  "a reply comes before the input ends, and a worker's death fails one request",
  async ({ spawn, write }) => {
    write(
      "mortal.js",
      `let tasks = 0;
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.task && ++tasks === 2) return this.onerror(new ErrorEvent("error", { message: "killed" }));
      postMessage.call(this, message, ...rest);
    };
    await import("${ROOT}/cli/main.ts");`,
    );
    const child = spawn(`deno run -RWE --config "${ROOT}/deno.json" mortal.js batch --workers 1`);
    const writer = child.stdin.getWriter();
    const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
    const statuses = [];
    for (let i = 0; i < 3; i++) {
      await writer.write(new TextEncoder().encode(`${line()}\n`));
      let reply = "";
      while (!reply.endsWith("\n")) reply += (await reader.read()).value;
      statuses.push(JSON.parse(reply).error?.status);
    }
    await Promise.all([writer.close(), reader.cancel(), child.stderr.cancel()]);
    assert.deepEqual([statuses, (await child.status).code], [[undefined, 1, undefined], 1]);
  },
);

shellTest(
  "successive calls reuse their workers, and the script still ends",
  async ({ run, write }) => {
    write(
      "calls.js",
      `import { extract, makePlan, makeSeed } from "${ROOT}/mod.ts";
    let started = 0;
    globalThis.Worker = class extends Worker { constructor(...args) { super(...args); started++; } };
    for (const inputBits of [4096, 8192, 4104]) {
      const plan = makePlan({ inputBits, minEntropy: 2048 });
      await extract(plan, crypto.getRandomValues(new Uint8Array(1024)), makeSeed(plan), { workers: 1 });
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    console.log(started);`,
    );
    assert.equal(
      (await run(`timeout 60 deno run -R --config "${ROOT}/deno.json" calls.js`)).out,
      "1\n",
    );
  },
);

shellTest(
  "bytes that follow a line are taken even if the request is bad, and come back as bytes",
  async ({ run, write }) => {
    const { inputBits, ...others } = options;
    const lineOf = (more) =>
      new TextEncoder().encode(`${
        JSON.stringify({
          command: "extract",
          options: others,
          seed: { bytes: seed.length, bits: plan.seedBits },
          source: { bytes: source.length, bits: inputBits },
          ...more,
        })
      }\n`);
    const sent = [{ options: { eror: 1 } }, { id: 2 }].flatMap((
      more,
    ) => [lineOf(more), source, seed]);
    write("in", joinBytes([...sent, lineOf({ id: 3 }), source, seed.subarray(1)]));
    const { bytes } = await run("trevisan batch < in", 2);
    let at = 0;
    const next = () =>
      JSON.parse(new TextDecoder().decode(bytes.subarray(at, at = bytes.indexOf(10, at) + 1)));
    assert.match(next().error.message, /eror is unknown/);
    const { report, ...reply } = next();
    assert.deepEqual(reply, { id: 2, plan, warnings: [], output: { bytes: 1126 } });
    assert.equal(report.outcome, "complete");
    const due = await extract(plan, source, seed, { unpacked: true });
    assert.equal(bitText(bytes.subarray(at, at += 1126), plan.outputBits), due.join(""));
    assert.match(next().error.message, /ended within the bytes of the seed/);
    assert.equal(at, bytes.length);
  },
);

// Puts each case of test_doors.py through openRun, and prints what came of it.
import { openRun } from "../../mod.ts";

for (const { source, options } of JSON.parse(Deno.args[0])) {
  const result = { status: 0, warnings: [], output: "", report: null };
  for (const name of ["seed", "plan"]) options[name] &&= Deno.readFileSync(options[name]);
  let run;
  try {
    run = await openRun(Deno.readFileSync(source), {
      ...options,
      onWarning: (message) => result.warnings.push(message),
    });
    for await (const bytes of run.readable) result.output += bytes.toHex();
  } catch (error) {
    result.status = { InputError: 2, EntropyError: 3 }[error.name] ?? 1;
    result.message = error.message;
  }
  console.log(JSON.stringify({ ...result, report: run?.report() }));
}

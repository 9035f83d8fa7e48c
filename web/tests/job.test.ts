// The page's own arithmetic and text handling, without a browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { quantity } from "../src/format";
import { curlCommand } from "../src/job/curl";
import { removeShape, renameShape } from "../src/job/edits";
import { evaluate, shifted } from "../src/job/expression";
import { locate, parseJob, printJob, rewrite } from "../src/job/text";
import { MICROSTRIP } from "../src/scenarios/jobs";

const PARAMETERS = { a: 3, b: "2*a", loop: "loop + 1" };
const EXPRESSIONS = {
  "-a^2": -9,
  "2^3^2": 512,
  "2**-1": 0.5,
  "a - b - 1": -4,
  "b/a/2 + 1e-1": 1.1,
  "a < 2 || !(b == 6) ? 1 : max(a, b)": 6,
  "(a > 1) * 2 - 1": 1,
  "(a) > (b) - 4": 1,
  "a * - 2": -6,
  "mod(-1, a) + cos(pi)": 1,
};

test("expressions have the daemon's precedence", () => {
  for (const [text, value] of Object.entries(EXPRESSIONS)) assert.equal(evaluate(text, PARAMETERS), value, text);
});

test("what has no constant value is NaN", () => {
  for (const text of ["loop", "x + 1", "2 +", "(1", "1 2", "", "constructor", "toString(1)", null, [1]]) {
    assert.equal(evaluate(text, PARAMETERS), NaN, String(text));
  }
});

test("a shifted expression grows by the shift, and shifts do not pile up", () => {
  for (const [text, value] of Object.entries(EXPRESSIONS)) {
    assert.ok(Math.abs(evaluate(shifted(shifted(text, 0.25), -1), PARAMETERS) - (value - 0.75)) < 1e-12, text);
  }
  assert.equal(shifted(shifted("gap/2", 0.1), 0.2), "gap/2 + 0.3");
  assert.equal(shifted("gap/2 + 0.3", -0.3), "gap/2");
});

test("an edit keeps comments", () => {
  const text = '\uFEFF{\n  // the gap\n  "parameters": {"gap": 1, /* wide */ "w": 2,},\n}';
  const after = { parameters: { gap: 3, w: 2 }, unit: "mm" };
  const changed = rewrite(text, parseJob(text) ?? {}, after);
  assert.deepEqual(parseJob(changed), after);
  assert.match(changed, /the gap[^]*wide/);
});

test("text that an edit would silently change is not taken for a job", () => {
  for (const text of ['{"name": "a", "name": "b"}', '{"shapes": [1]}', '{"regions": {"a": 1}}', "[]", "{"]) {
    assert.equal(parseJob(text), undefined, text);
  }
});

test("a pointer leads to its key, or to what is around a missing one", () => {
  const text = printJob({ regions: { "a/b": { diffusion: -1 } } });
  const at = (pointer: string): string => text.slice(locate(text, pointer).from, locate(text, pointer).to);
  assert.equal(at("/regions/a~1b/diffusion"), '"diffusion": -1');
  assert.equal(at("/regions/a~1b/source"), '"a/b": {"diffusion": -1}');
});

test("references follow a shape that is renamed or removed", () => {
  const job = structuredClone(MICROSTRIP);
  renameShape(job, job.shapes?.[1] ?? { name: "" }, "constructor");
  assert.deepEqual(job.boundaries, { trace: { voltage: 1 }, constructor: { voltage: 0 } });
  assert.deepEqual(job.output?.transmission_line, { ground: "constructor" });
  removeShape(job, 1);
  assert.deepEqual(job.boundaries, { trace: { voltage: 1 } });
  assert.equal(job.output.transmission_line, undefined);
});

test("a shell hands the job to curl as it is", () => {
  const text = `{"name": "it's $(echo no) \`echo no\` \\\\ !x"}\n// '`;
  const command = curlCommand("http://host/v1/jobs", text, [], false);
  assert.equal(execFileSync("sh", ["-c", `curl() { printf %s "$4"; }; ${command}`], { encoding: "utf8" }), text);
});

test("quantities get the prefix that suits them", () => {
  assert.equal(quantity(2.403e-11, "F/m"), "24.03 pF/m");
  assert.equal(quantity(-1e5, "V"), "−100 kV");
  assert.equal(quantity(0, "T"), "0 T");
  assert.equal(quantity(2e-6, "m^2"), "2e−6 m²");
});

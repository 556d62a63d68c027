import assert from "node:assert/strict";
import { test } from "node:test";
import { Code } from "@connectrpc/connect";
import { InvalidArgument, Refuse } from "holdgate";
import { Outcome } from "holdgate/gen/worker_service_pb";
import { deferred, mock, script, status } from "./mock.js";

const mustNotRun = () => assert.fail("it ran");

/** Hands out `body` under a lease so short that a failed report is late at once. */
const approving = (body) => ({
  submit: script({ approval: { approvalId: "a" } }),
  claim: script({ tasks: [{ approvalId: "a", action: "x", body, lease: { nanos: 10e6 } }] }),
  heartbeat: script({ lease: { seconds: 15n } }),
  complete: script({}),
});

test("a guard returns during an outage, and goes on reporting", { timeout: 20_000 }, async (t) => {
  t.mock.method(console, "warn", () => {});
  const recorded = deferred();
  let away = true;
  const complete = ({ outcome }) =>
    away ? Promise.reject(status(Code.Unavailable, "UNAVAILABLE")) : (recorded.resolve(outcome), {});
  const client = await mock(t, { ...approving("{}"), complete });
  assert.equal(await client.guard("x", () => 7)({}), 7);
  away = false;
  assert.equal(await recorded.promise, Outcome.EXECUTED);
});

test("an argument that would change its type is refused by path, before it is submitted", async (t) => {
  const methods = approving("{}");
  const guarded = (await mock(t, methods)).guard("x", mustNotRun);
  class Money {}
  const instances = [Buffer.from("a"), new Uint8Array(1), new URL("https://example.com"), /a/, new Money()];
  for (const value of [...instances, new Date(NaN), () => {}, Symbol(), undefined]) {
    const refusal = { name: "InvalidArgument", message: /^input\.files\[1\] / };
    await assert.rejects(guarded({ files: [1, value] }), refusal);
  }
  const cycle = {};
  cycle.self = cycle;
  for (const input of [new Money(), cycle]) await assert.rejects(guarded(input), InvalidArgument);
  assert.equal(methods.submit.requests.length, 0);
});

test("plain data is accepted", async (t) => {
  const guarded = (await mock(t, approving("{}"))).guard("x", () => "ran");
  const input = { unset: undefined, bare: Object.create(null), list: [null, 1n, new Date(0), [{}]] };
  assert.equal(await guarded(input), "ran");
});

test("an edited date that cannot be read is refused", async (t) => {
  const guarded = (await mock(t, approving('{"due":"soon"}'))).guard("x", mustNotRun);
  await assert.rejects(guarded({ due: new Date(0) }), Refuse);
});

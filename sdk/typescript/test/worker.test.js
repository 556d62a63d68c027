import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { Code } from "@connectrpc/connect";
import { InvalidArgument, Refuse, Retry, Unauthenticated } from "holdgate";
import { Outcome } from "holdgate/gen/worker_service_pb";
import { deferred, mock, script, status } from "./mock.js";

const tasks = (...ids) => ({
  tasks: ids.map((approvalId) => ({ approvalId, action: "x", body: "{}", lease: { nanos: 900e6 } })),
});
const unavailable = status(Code.Unavailable, "UNAVAILABLE");
const fail = (thrown) => () => Promise.reject(thrown);

/** Runs a worker that is told to stop while its first claim is in flight. */
async function workOnce(t, handler, methods = {}) {
  const stop = new AbortController();
  const claim = script(() => (stop.abort(), tasks("a")));
  const complete = script({});
  const client = await mock(t, { claim, complete, heartbeat: script({}), ...methods });
  await client.work({ x: handler }, { signal: stop.signal, onError() {} });
  return complete.requests[0];
}

for (const [name, handler, outcome, result = ""] of [
  ["a value", () => ({ n: 2n ** 64n }), Outcome.EXECUTED, '{"n":18446744073709551616}'],
  ["a value that is not JSON", () => NaN, Outcome.EXECUTED],
  ["an oversized value", () => "é".repeat(600_000), Outcome.EXECUTED],
  ["Refuse", fail(new Refuse("no")), Outcome.REFUSED],
  ["Retry", fail(new Retry("later", { afterMs: 1.5 })), Outcome.RETRY],
  ["an error", fail(new Error("broke")), Outcome.UNKNOWN],
  ["a generator", () => (async function* () {})(), Outcome.UNKNOWN],
  ["something that is no error", fail(Object.create(null)), Outcome.UNKNOWN],
]) {
  test(`a handler that ends with ${name} reports ${Outcome[outcome]}`, async (t) => {
    const report = await workOnce(t, handler);
    assert.deepEqual([report.outcome, report.result], [outcome, result]);
  });
}

test("a lost lease signals the handler", async (t) => {
  const handler = (_, { signal }) => once(signal, "abort").then(() => signal.reason.reason);
  const report = await workOnce(t, handler, {
    heartbeat: script(status(Code.FailedPrecondition, "LEASE_LOST")),
  });
  assert.equal(report.result, '"ERROR_REASON_LEASE_LOST"');
});

test("heartbeats go on while the report is retried", async (t) => {
  const stop = new AbortController();
  const heartbeat = script({});
  const complete = () => (heartbeat.requests.length < 2 ? Promise.reject(unavailable) : (stop.abort(), {}));
  const client = await mock(t, { claim: script(tasks("a"), {}), heartbeat, complete });
  await client.work({ x() {} }, stop);
  assert.ok(heartbeat.requests.length >= 2);
});

test("claims ask for the free slots, and a retry keeps its id", async (t) => {
  const release = deferred();
  const revoked = status(Code.Unauthenticated, "UNAUTHENTICATED");
  const claim = script(unavailable, tasks("a", "b"), () => (release.resolve(), Promise.reject(revoked)));
  const complete = script({});
  const client = await mock(t, { claim, complete, heartbeat: script({}) });
  await assert.rejects(
    client.work({ x: () => release.promise }, { concurrency: 3, onError() {} }),
    Unauthenticated,
  );
  const [first, retried, next] = claim.requests;
  assert.deepEqual([first.maxTasks, next.maxTasks, first.actions], [3, 1, ["x"]]);
  assert.equal(retried.claimId, first.claimId);
  assert.notEqual(next.claimId, first.claimId);
  assert.equal(complete.requests.length, 2);
});

test("a guarded function does not run on a task that comes after the abort", async (t) => {
  const stop = new AbortController();
  const complete = script({});
  const client = await mock(t, {
    submit: script({ approval: { approvalId: "a" } }),
    claim: () => (stop.abort(), tasks("a")),
    complete,
  });
  const guarded = client.guard("x", () => assert.fail("it ran"), { signal: stop.signal });
  await assert.rejects(guarded({}), { name: "AbortError", approvalId: "a" });
  assert.equal(complete.requests[0].outcome, Outcome.REFUSED);
});

test("generator functions are refused", async (t) => {
  const client = await mock(t, {});
  for (const fn of [function* () {}, async function* () {}, async function* () {}.bind(null)]) {
    assert.throws(() => client.guard("x", fn), InvalidArgument);
    await assert.rejects(client.work({ x: fn }), InvalidArgument);
  }
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { Code } from "@connectrpc/connect";
import * as holdgate from "holdgate";
import { hang, mock, script, status } from "./mock.js";

const { ApprovalStatus } = holdgate;
const pending = { approval: { approvalId: "a", status: ApprovalStatus.PENDING_APPROVAL } };
const executed = { approval: { status: ApprovalStatus.EXECUTED, done: true, executionResult: "7" } };
const unavailable = status(Code.Unavailable, "UNAVAILABLE");

test("submit retries with one key, no sooner than the server asks", async (t) => {
  const times = [];
  const timed = (step) => () => {
    times.push(performance.now());
    return step instanceof Error ? Promise.reject(step) : step;
  };
  const tooMany = status(Code.ResourceExhausted, "TOO_MANY_PENDING", { retryAfterMs: 900 });
  const submit = script(unavailable, timed(tooMany), timed(pending));
  await (await mock(t, { submit })).submit("x");
  assert.equal(new Set(submit.requests.map((request) => request.idempotencyKey)).size, 1);
  assert.ok(times[1] - times[0] >= 900);
});

test("an attempt that times out is repeated", async (t) => {
  const client = await mock(t, { submit: script(hang, pending) }, { attemptTimeoutMs: 300 });
  assert.equal((await client.submit("x")).approvalId, "a");
});

test("a submit that gives up hands over its key", async (t) => {
  const submit = script(unavailable);
  const error = await (await mock(t, { submit }, { retryForMs: 300 })).submit("x").catch((thrown) => thrown);
  assert.ok(error instanceof holdgate.Unavailable);
  assert.equal(error.idempotencyKey, submit.requests[0].idempotencyKey);
});

test("a refusal is typed and not retried, also with a reason from a later server", async (t) => {
  const get = script(status(Code.FailedPrecondition, "NEW", { metadata: { status: "X" } }));
  await assert.rejects((await mock(t, { get })).get("a"), {
    name: "FailedPrecondition",
    reason: "ERROR_REASON_NEW",
    metadata: { status: "X" },
  });
  assert.equal(get.requests.length, 1);
});

test("run outlasts the retry budget and early answers", async (t) => {
  const wait = script(unavailable, pending, unavailable, executed);
  assert.equal(await (await mock(t, { submit: script(pending), wait }, { retryForMs: 0 })).run("x"), 7);
});

test("an aborted run names its entry", async (t) => {
  const stop = new AbortController();
  const wait = (...call) => (stop.abort("enough"), hang(...call));
  const client = await mock(t, { submit: script(pending), wait });
  await assert.rejects(client.run("x", {}, stop), { name: "AbortError", cause: "enough", approvalId: "a" });
});

test("close ends a wait", async (t) => {
  const client = await mock(t, { wait: (...call) => (client.close(), hang(...call)) });
  await assert.rejects(client.wait("a"), { name: "AbortError", message: /closed/ });
});

test("an ending from a later server is never taken for success or for safe to retry", () => {
  assert.throws(() => holdgate.resultOf({ status: 99, done: true }), holdgate.ApprovalError);
  const failed = { status: ApprovalStatus.FAILED, failure: { reason: 99 } };
  assert.throws(() => holdgate.resultOf(failed), holdgate.OutcomeUnknown);
});

test("a refusal after an unclear attempt is an unknown outcome", () => {
  const failure = { reason: holdgate.FailureReason.BACKEND_REFUSED, mayHaveRun: true };
  assert.throws(() => holdgate.resultOf({ status: ApprovalStatus.FAILED, failure }), holdgate.OutcomeUnknown);
});

test("an expiry or a failure names its resubmission", () => {
  for (const status of [ApprovalStatus.EXPIRED, ApprovalStatus.FAILED]) {
    assert.throws(() => holdgate.resultOf({ status, resubmittedAs: "next" }), /resubmitted as next/);
  }
});

test("watch resumes from a bookmark, and surfaces a gap", async (t) => {
  const requests = [];
  async function* watchEvents(request) {
    requests.push([request.cursor, request.fromStart]);
    if (requests.length > 2) throw status(Code.OutOfRange, "CURSOR_OUT_OF_RANGE");
    yield { cursor: `event${requests.length}`, event: { type: "agent.action.new" } };
    yield { cursor: `mark${requests.length}` };
    if (requests.length === 1) throw unavailable;
  }
  const seen = [];
  const watch = (await mock(t, { watchEvents })).watch({ fromStart: true });
  await assert.rejects(async () => {
    for await (const event of watch) seen.push(event.cursor);
  }, holdgate.CursorOutOfRange);
  assert.deepEqual(seen, ["event1", "event2"]);
  assert.deepEqual(requests, [
    ["", true],
    ["mark1", false],
    ["mark2", false],
  ]);
});

test("leaving the loop hangs up, and the cursor stays at the last event yielded", async (t) => {
  let hungUp;
  async function* watchEvents(request, context) {
    hungUp = hang(request, context);
    yield* [
      { cursor: "1", event: {} },
      { cursor: "2", event: {} },
    ];
    await hungUp;
  }
  const watch = (await mock(t, { watchEvents })).watch();
  for await (const event of watch) if (event.cursor === "1") break;
  await hungUp;
  assert.equal(watch.cursor, "1");
});

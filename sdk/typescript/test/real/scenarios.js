import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import {
  ApprovalStatus,
  Cancelled,
  CursorOutOfRange,
  Expired,
  Failed,
  OutcomeUnknown,
  Rejected,
} from "holdgate";
import { approve, collect, connect, control, reviewer, scenario, withWorker } from "../rig/index.js";

const calls = async (approvalId) => Number(await control("GET", `/calls/${approvalId}`));
const failureOf = (promise) => promise.then(assert.fail, (error) => error);

async function watchOwnEvents(t, options) {
  const agent = connect(t, { apiKey: (await control("POST", "/agent-key")).trim() });
  const watch = agent.watch(options);
  await watch.subscribed();
  const events = watch[Symbol.asyncIterator]();
  return { agent, next: async () => (await events.next()).value };
}

scenario("executed", async (agent) => {
  let id;
  const onHeld = (held) => ((id = held.approvalId), approve(held));
  assert.deepEqual(await agent.run("echo_held", { amount: 5 }, { onHeld }), { amount: 5 });
  assert.equal(await calls(id), 1);
  const types = (await collect(agent.watch({ approvalId: id }))).map((event) => event.type.split(".").at(-1));
  assert.deepEqual(types, ["pending_approval", "approved", "executed"]);
});

scenario("held", async (agent) => {
  const told = [];
  const onHeld = (held) => (told.push(held.status), approve(held));
  for (const action of ["echo", "echo_held"]) await agent.run(action, {}, { onHeld });
  for (const action of ["echo_denied", "call_held"]) await assert.rejects(agent.run(action, {}, { onHeld }));
  assert.deepEqual(told, [ApprovalStatus.PENDING_APPROVAL]);
});

scenario("rejected", async (agent) => {
  const onHeld = ({ approvalId }) => reviewer.reject(approvalId, { reason: "Too much" });
  const error = await failureOf(agent.run("echo_held", {}, { onHeld }));
  assert.ok(error instanceof Rejected, error);
  assert.equal(error.reason, "Too much");
  assert.match(error.message, /Do not retry.*Too much/);
  assert.equal(await calls(error.approvalId), 0);
  await assert.rejects(approve(error), { name: "FailedPrecondition", reason: "ERROR_REASON_NOT_PENDING" });
});

scenario("expired", (agent) => assert.rejects(agent.run("echo_held", {}, { ttlMs: 1000 }), Expired));

scenario("denied", (agent) =>
  assert.rejects(agent.run("echo_denied", {}, { onHeld: assert.fail }), Rejected),
);

scenario("cancelled", async (agent) => {
  const onHeld = ({ approvalId }) => agent.cancel(approvalId);
  await assert.rejects(agent.run("echo_held", {}, { onHeld }), Cancelled);
});

scenario("failed", async (agent) => {
  await assert.rejects(agent.run("answer_400"), { name: "Failed" });
  const error = await failureOf(agent.run("answer_500"));
  assert.ok(error instanceof OutcomeUnknown && error instanceof Failed, error);
  assert.match(error.message, /may have run; do not simply retry/);
});

scenario("exact_body", async (agent) => {
  const raw = '{ "n" : 9007199254740993,\n"price": 1.10, "text": "\\u00e9 é" }';
  const { approvalId } = await agent.wait((await agent.submit("echo", raw)).approvalId);
  assert.equal(await control("GET", `/body/${approvalId}`), raw);
  assert.deepEqual(await agent.run("echo", { n: 9007199254740993n }), { n: 9007199254740993n });
});

scenario("reply_lost", async (agent) => {
  await control("POST", "/lose-reply/echo_held");
  const { approvalId } = await agent.submit("echo_held", {}, { labels: { scenario: "reply_lost" } });
  const entries = await collect(reviewer.list({ action: "echo_held" }));
  const mine = entries.filter((entry) => entry.labels.scenario === "reply_lost");
  assert.deepEqual(
    mine.map((entry) => entry.approvalId),
    [approvalId],
  );
});

scenario("restart_mid_watch", async (_, t) => {
  const { agent, next } = await watchOwnEvents(t);
  const before = await agent.submit("echo_held");
  const first = await next();
  const [second] = await Promise.all([next(), control("POST", "/restart").then(() => approve(before))]);
  const events = [first, second, await next()];
  assert.deepEqual(
    events.map((event) => [event.approvalId, event.status]),
    ["PENDING_APPROVAL", "APPROVED", "EXECUTED"].map((name) => [before.approvalId, ApprovalStatus[name]]),
  );
  assert.ok(first.sequence < second.sequence && second.sequence < events[2].sequence);
});

scenario("restart_mid_wait", async (_, t) => {
  // With no retry budget, so that any restart is longer than it.
  const agent = connect(t, { retryForMs: 0 });
  const held = await agent.submit("echo_held");
  const [final] = await Promise.all([
    agent.wait(held.approvalId),
    control("POST", "/stop").then(async () => {
      const [result] = await Promise.all([agent.run("echo", { late: true }), control("POST", "/start")]);
      assert.deepEqual(result, { late: true });
      await approve(held);
    }),
  ]);
  assert.equal(final.status, ApprovalStatus.EXECUTED);
});

scenario("dead_connection", async (_, t) => {
  const { agent, next } = await watchOwnEvents(t, { idleTimeoutMs: 2000 });
  const held = await agent.submit("echo_held");
  await next();
  await control("POST", "/freeze");
  await approve(held);
  assert.equal((await next()).type, "agent.action.approved");
});

scenario("cursor_gap", async (agent) => {
  await assert.rejects(
    collect(agent.watch({ cursor: await control("GET", "/lost-cursor") })),
    CursorOutOfRange,
  );
});

scenario("paging", async (agent) => {
  const ids = [];
  while (ids.length < 5) ids.unshift((await agent.submit("paged")).approvalId);
  const listed = await collect(reviewer.list({ action: "paged", pageSize: 2 }));
  assert.deepEqual(
    listed.map((entry) => entry.approvalId),
    ids,
  );
});

scenario("worker_executed", async (agent) => {
  let runs = 0;
  await withWorker({ work: ({ n }) => ({ next: n + 1n, runs: ++runs }) }, async () => {
    assert.deepEqual(await agent.run("work", { n: 9007199254740993n }), { next: 9007199254740994n, runs: 1 });
  });
  assert.equal(runs, 1);
});

scenario("worker_killed", async (agent, t) => {
  const worker = fork(new URL("../rig/doomed-worker.js", import.meta.url));
  t.after(() => worker.kill());
  const [error, [, signal]] = await Promise.all([failureOf(agent.run("work_killed")), once(worker, "exit")]);
  assert.equal(signal, "SIGKILL");
  assert.ok(error instanceof OutcomeUnknown, error);
  assert.equal(error.approval.execution.attempts, 1);
});

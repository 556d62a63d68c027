import assert from "node:assert/strict";
import { ApprovalStatus, FailureReason, InvalidArgument, Rejected, Retry } from "holdgate";
import { KeyService } from "holdgate/gen/key_service_pb";
import { approve, collect, control, reviewer, story } from "../rig/index.js";

const mustNotRun = () => assert.fail("it ran");

story("guard runs with the approved arguments, and keeps the function's shape", async (agent) => {
  const input = { cents: 5n, due: new Date(0), to: "a" };
  function invoice(args, context) {
    return { ...args, context, self: this };
  }
  invoice.description = "Sends an invoice.";
  let id;
  const onHeld = (held) => ((id = held.approvalId), (input.to = "changed"), approve(held));
  const guarded = agent.guard("call_held", invoice, { onHeld });
  assert.deepEqual([guarded.name, guarded.length, guarded.description], ["invoice", 2, invoice.description]);
  const result = await guarded.call("self", input, { call: 1 });
  assert.deepEqual(result, { cents: 5n, due: new Date(0), to: "a", context: { call: 1 }, self: "self" });
  assert.equal((await agent.get(id)).status, ApprovalStatus.EXECUTED);
  await assert.rejects(guarded({ to: "a" }, 500), InvalidArgument);
});

story("guard does not run a rejected call", async (agent) => {
  const onHeld = ({ approvalId }) => reviewer.reject(approvalId);
  await assert.rejects(agent.guard("call_held", mustNotRun, { onHeld })(), Rejected);
});

story("guard on another kind of backend stores nothing", async (agent) => {
  const createdAfter = new Date();
  await assert.rejects(agent.guard("echo", mustNotRun)({}), { reason: "ERROR_REASON_WRONG_BACKEND_TYPE" });
  assert.deepEqual(await collect(reviewer.list({ action: "echo", createdAfter })), []);
});

story("guard runs once across a lost claim and racing calls with one key", async (agent) => {
  let runs = 0;
  const guarded = agent.guard("call", () => ++runs, { idempotencyKey: "once" });
  const lost = Number(await control("GET", "/replies-lost"));
  await control("POST", "/lose-reply/only_in_the_task");
  const body = { note: "only_in_the_task" };
  assert.deepEqual(await Promise.all([guarded(body), guarded(body)]), [1, 1]);
  assert.equal(await guarded(body), 1);
  assert.equal(Number(await control("GET", "/replies-lost")), lost + 1);
});

story("guard runs again after Retry, and records any other error as unknown", async (agent) => {
  const thrown = [new Retry("busy"), new RangeError("broke")];
  let id;
  const onHeld = (held) => ((id = held.approvalId), approve(held));
  await assert.rejects(
    agent.guard("call_held", () => Promise.reject(thrown.shift()), { onHeld })({}),
    RangeError,
  );
  const { failure, execution } = await agent.get(id);
  assert.deepEqual([failure.reason, execution.attempts], [FailureReason.OUTCOME_UNKNOWN, 2]);
});

story("an aborted guard withdraws its entry, unless its key lets a later call resume", async (agent) => {
  async function abandon(idempotencyKey) {
    const stop = new AbortController();
    const options = { signal: stop.signal, onHeld: () => stop.abort(), idempotencyKey };
    const error = await agent
      .guard(
        "call_held",
        mustNotRun,
        options,
      )({})
      .catch((thrown) => thrown);
    assert.equal(error.name, "AbortError");
    return agent.get(error.approvalId);
  }
  assert.equal((await abandon()).status, ApprovalStatus.CANCELLED);
  await approve(await abandon("resumed"));
  assert.equal(await agent.guard("call_held", () => "ran", { idempotencyKey: "resumed" })({}), "ran");
});

story("run on a caller backend cancels the entry", async (agent) => {
  const error = await agent.run("call").catch((thrown) => thrown);
  assert.match(error.message, /Use guard/);
  assert.equal((await agent.get(error.approvalId)).status, ApprovalStatus.CANCELLED);
});

story("the generated stubs work on the client's connection", async () => {
  const { keys } = await reviewer.stub(KeyService).listKeys({});
  assert.ok(keys.length > 0);
});

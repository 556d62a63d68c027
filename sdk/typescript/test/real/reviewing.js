import assert from "node:assert/strict";
import { ApprovalStatus, Decision, Finding, InvalidArgument } from "holdgate";
import { AuditService } from "holdgate/gen/audit_service_pb";
import { PolicyService } from "holdgate/gen/policy_service_pb";
import { collect, control, reviewer, scenario, story } from "../rig/index.js";

scenario("edited", async (agent) => {
  const told = [];
  async function onHeld({ approvalId, requestBodySummary }) {
    await assert.rejects(reviewer.reject(approvalId, { expectedSha256: "0".repeat(64) }), {
      name: "FailedPrecondition",
      reason: "ERROR_REASON_BODY_CHANGED",
    });
    await reviewer.approve(approvalId, { patch: { order: 8 }, expectedSha256: requestBodySummary.sha256 });
  }
  const onEdited = (entry) => told.push(entry);
  assert.deepEqual(await agent.run("echo_held", '{"order": 7}', { onHeld, onEdited }), { order: 8 });
  assert.equal(await control("GET", `/body/${told[0].approvalId}`), '{"order": 8}');
  assert.deepEqual(
    told.flatMap((entry) => entry.changes).map((change) => [change.path, change.oldValue, change.newValue]),
    [["/order", "7", "8"]],
  );
});

story("guard runs the edited arguments, also if the listener fails", async (agent, t) => {
  const warn = t.mock.method(console, "warn", () => {});
  const steps = [];
  const guarded = agent.guard("call_held", (input) => (steps.push("ran"), input), {
    onHeld: ({ approvalId }) => reviewer.approve(approvalId, { patch: '{"order": 8}' }),
    onEdited: ({ changes }) => (steps.push(changes[0].path), Promise.reject(new Error("broke"))),
  });
  assert.deepEqual(await guarded({ order: 7n, to: "a" }), { order: 8n, to: "a" });
  assert.deepEqual([steps, warn.mock.callCount()], [["/order", "ran"], 1]);
});

scenario("decide_many", async (agent) => {
  const ids = [];
  while (ids.length < 3) ids.push((await agent.submit("echo_held", { order: 7 })).approvalId);
  const [approved, { error }, rejected] = await reviewer.decideMany([
    { approvalId: ids[0], decision: Decision.APPROVE },
    { approvalId: ids[1], decision: Decision.APPROVE, patch: '{"other": 1}' },
    { approvalId: ids[2], decision: Decision.REJECT, reason: "No" },
  ]);
  assert.deepEqual(approved, { approvalId: ids[0], status: ApprovalStatus.APPROVED });
  assert.ok(error instanceof InvalidArgument, error);
  assert.deepEqual([error.approvalId, error.reason], [ids[1], "ERROR_REASON_INVALID_PATCH"]);
  assert.equal(rejected.status, ApprovalStatus.REJECTED);
});

scenario("resubmit_and_reconcile", async (agent) => {
  const expired = await agent.run("echo_held", {}, { ttlMs: 1000 }).catch((error) => error.approvalId);
  assert.equal((await agent.resubmit(expired)).resubmissionOf, expired);

  const unknown = await agent.run("answer_500").catch((error) => error.approvalId);
  const isOpen = async () =>
    (await collect(reviewer.list({ unreconciled: true }))).some((entry) => entry.approvalId === unknown);
  assert.equal(await isOpen(), true);
  const { reconciliation } = await reviewer.reconcile(unknown, Finding.RAN, { note: "In the ledger" });
  assert.deepEqual([reconciliation.finding, reconciliation.note], [Finding.RAN, "In the ledger"]);
  assert.equal(await isOpen(), false);
});

story("policy versions and the audit trail are in the generated stubs", async () => {
  const { versions } = await reviewer.stub(PolicyService).listPolicyVersions({});
  assert.match(versions[0].document, /echo_denied/);
  assert.ok((await reviewer.stub(AuditService).getAuditKey({})).publicKey);
});

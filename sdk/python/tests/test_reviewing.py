"""The scenarios about reviewers' edits, batches and second chances, for both clients."""

import os

import pytest

import holdgate
import rig
from holdgate import Decision, Finding, Ruling
from holdgate.gen.v1.audit_service_pb2 import GetAuditKeyRequest
from holdgate.gen.v1.audit_service_pb2_grpc import AuditServiceStub
from holdgate.gen.v1.policy_service_pb2 import ListPolicyVersionsRequest
from holdgate.gen.v1.policy_service_pb2_grpc import PolicyServiceStub
from rig import PATIENCE, Status

scenario = pytest.mark.scenario


@pytest.fixture
def reviewer(connect):
    return connect(api_key=os.environ["HOLDGATE_SECRET_KEY"])


@scenario("edited")
def test_an_edit_reaches_the_backend_and_the_agent_is_told(agent, reviewer, labels):
    told = []
    body = '{"order": 7}'
    running = rig.background(agent.run, "echo_held", body, labels=labels, on_edited=told.append)
    held = rig.only_entry(reviewer, labels)
    entry, seen = held.approval_id, held.request_body_summary.sha256
    with pytest.raises(holdgate.FailedPrecondition) as stale:
        reviewer.reject(entry, expected_sha256="0" * 64)
    assert stale.value.reason == "ERROR_REASON_BODY_CHANGED"

    # Twice, as a retry after a lost reply would.
    for _ in range(2):
        reviewer.approve(entry, patch={"order": 8}, expected_sha256=seen)
    assert running.result(PATIENCE) == {"order": 8}
    assert rig.get(f"/body/{entry}") == '{"order": 8}'
    ((change,),) = [approval.changes for approval in told]
    assert (change.path, change.old_value, change.new_value) == ("/order", "7", "8")
    assert [c for event in agent.watch(entry, timeout=PATIENCE) for c in event.changes] == [change]


def test_a_failing_listener_does_not_hide_the_result(agent, operator, labels, caplog):
    running = rig.background(
        agent.run, "echo_held", {"order": 7}, labels=labels, on_edited=lambda _: 1 / 0
    )
    operator.approve(rig.only_entry(operator, labels).approval_id, patch='{"order": 8}')
    assert running.result(PATIENCE) == {"order": 8}
    assert "ZeroDivisionError" in caplog.text


@scenario("decide_many")
def test_each_of_many_decisions_stands_alone(agent, reviewer):
    ids = [agent.submit("echo_held", {"order": n}).approval_id for n in range(3)]
    approved, refused, rejected = reviewer.decide_many(
        [
            Ruling(ids[0], Decision.DECISION_APPROVE),
            Ruling(ids[1], Decision.DECISION_APPROVE, patch='{"other": 1}'),
            Ruling(ids[2], Decision.DECISION_REJECT, "no"),
        ]
    )
    assert (approved.status, approved.error) == (Status.APPROVAL_STATUS_APPROVED, None)
    assert isinstance(refused.error, holdgate.InvalidArgument)
    assert (refused.approval_id, refused.error.reason) == (ids[1], "ERROR_REASON_INVALID_PATCH")
    assert rejected.status == Status.APPROVAL_STATUS_REJECTED


@scenario("resubmit_and_reconcile")
def test_resubmit_and_reconcile(agent, reviewer):
    expired = agent.wait(agent.submit("echo_held", {}, ttl=1).approval_id)
    assert agent.resubmit(expired.approval_id).resubmission_of == expired.approval_id

    def unreconciled():
        entries = reviewer.list(key_id=expired.submitted_by.id, unreconciled=True)
        return [entry.approval_id for entry in entries]

    unknown = agent.wait(agent.submit("answer_500").approval_id).approval_id
    assert unreconciled() == [unknown]
    record = reviewer.reconcile(unknown, Finding.FINDING_RAN, "in the ledger").reconciliation
    assert (record.finding, record.note) == (Finding.FINDING_RAN, "in the ledger")
    assert unreconciled() == []


def test_policy_versions_and_the_audit_trail_are_in_the_generated_stubs(operator):
    versions = PolicyServiceStub(operator.channel).ListPolicyVersions(ListPolicyVersionsRequest())
    assert "echo_denied" in str(versions)
    assert AuditServiceStub(operator.channel).GetAuditKey(GetAuditKeyRequest()).ByteSize()

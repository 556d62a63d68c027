import asyncio
import os
import pickle
import threading
import uuid
from datetime import datetime, timedelta, timezone

import pytest

import holdgate
import rig
from holdgate.gen.v1.approval_service_pb2 import WatchEventsRequest
from holdgate.gen.v1.approval_service_pb2_grpc import ApprovalServiceStub
from holdgate.gen.v1.catalog_service_pb2 import GetActionRequest
from holdgate.gen.v1.catalog_service_pb2_grpc import CatalogServiceStub
from rig import PATIENCE, Status


def test_refusals_are_typed(agent, connect, operator):
    with pytest.raises(holdgate.NotFound):
        agent.get(str(uuid.uuid4()))
    with pytest.raises(holdgate.InvalidArgument) as invalid:
        agent.submit("echo", "[1]")
    assert invalid.value.reason == "ERROR_REASON_INVALID_BODY"
    with pytest.raises(holdgate.Unauthenticated):
        connect(api_key="vf_ak_wrong").submit("echo")

    entry = agent.submit("echo_held", {"n": 1}, idempotency_key="once").approval_id
    with pytest.raises(holdgate.AlreadyExists):
        agent.submit("echo_held", {"n": 2}, idempotency_key="once")
    with pytest.raises(holdgate.PermissionDenied):
        agent.approve(entry)
    operator.reject(entry)
    with pytest.raises(holdgate.FailedPrecondition) as late:
        operator.approve(entry)
    assert "REJECTED" in late.value.metadata["status"]


def test_errors_cross_process_boundaries(agent):
    with pytest.raises(holdgate.Rejected) as caught:
        agent.run("echo_denied")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.approval) == (str(caught.value), caught.value.approval)


def test_a_timeout_leaves_the_entry_open(agent, operator, labels):
    agent.submit("echo_held", idempotency_key="slow", labels=labels)
    with pytest.raises(TimeoutError) as caught:
        agent.run("echo_held", idempotency_key="slow", timeout=timedelta(seconds=0.2))
    entry = rig.only_entry(operator, labels)
    assert caught.value.approval_id == entry.approval_id or caught.value.idempotency_key == "slow"
    assert entry.status == Status.APPROVAL_STATUS_PENDING_APPROVAL
    with pytest.raises(holdgate.TimedOut) as again:
        agent.wait(entry.approval_id, timeout=0)
    assert again.value.approval_id == entry.approval_id


def test_run_does_not_wait_for_a_caller_backend(agent):
    with pytest.raises(holdgate.FailedPrecondition, match="use `guard`") as caught:
        agent.run("call_held")
    assert agent.get(caught.value.approval_id).status == Status.APPROVAL_STATUS_CANCELLED


def test_a_dry_run_stores_nothing(agent, operator, labels):
    answer = agent.submit("echo_held", dry_run=True, labels=labels)
    assert answer.status == Status.APPROVAL_STATUS_PENDING_APPROVAL
    assert rig.entries(operator, labels) == []


def test_list_filters(agent, operator):
    first, second = agent.submit("echo_held"), agent.submit("echo_denied")

    def listed(**filters):
        return [e.approval_id for e in operator.list(key_id=first.submitted_by.id, **filters)]

    assert listed(statuses=" Pending_Approval") == [first.approval_id]
    assert listed(statuses=[Status.APPROVAL_STATUS_REJECTED]) == [second.approval_id]
    assert listed(created_after=first.created_at.ToDatetime(timezone.utc)) == [second.approval_id]
    assert listed(created_before=datetime.now() - timedelta(minutes=10)) == []
    with pytest.raises(ValueError, match="choose from pending_approval"):
        listed(statuses="held")


def test_watching_one_entry_ends_with_it_and_resumes_from_a_cursor(agent, operator):
    entry = agent.submit("echo_held").approval_id
    operator.reject(entry, reason="no")
    held, rejected = agent.watch(entry, timeout=PATIENCE)
    assert (rejected.reason, rejected.status) == ("no", Status.APPROVAL_STATUS_REJECTED)
    assert list(agent.watch(entry, cursor=held.cursor, timeout=PATIENCE)) == [rejected]
    assert list(agent.watch(entry, cursor=rejected.cursor, timeout=PATIENCE)) == []
    with agent.watch(from_start=True, types="rejected", timeout=PATIENCE) as events:
        assert next(events).sequence == rejected.sequence


def test_a_watch_ends_when_closed_or_timed_out(agent):
    with agent.watch() as events:
        assert events.cursor
        reading = rig.background(list, events)
    assert reading.result(PATIENCE) == []
    with pytest.raises(holdgate.TimedOut):
        list(agent.watch(timeout=0.2))


def test_a_dropped_watch_leaves_no_thread():
    def readers():
        return {thread for thread in threading.enumerate() if thread.name == "holdgate-watch"}

    with holdgate.Client() as client:
        before = readers()
        events = client.watch()
        (reader,) = readers() - before
        del events
        rig.eventually(lambda: not reader.is_alive())


def test_an_interrupted_read_loses_no_event():
    async def story():
        agent = holdgate.AsyncClient(api_key=rig.post("/agent-key"))
        async with agent, agent.watch(timeout=PATIENCE) as events:
            with pytest.raises(asyncio.TimeoutError):
                await asyncio.wait_for(anext(events), 0.1)
            entry = await agent.submit("echo_held")
            assert (await anext(events)).approval_id == entry.approval_id

    asyncio.run(story())


def test_closing_ends_a_wait(agent):
    waiting = rig.background(agent.wait, agent.submit("echo_held").approval_id)
    agent.close()
    with pytest.raises(holdgate.HoldgateError, match="closed"):
        waiting.result(PATIENCE)


def test_an_async_client_serves_one_loop_after_another():
    client = holdgate.AsyncClient()
    assert [asyncio.run(client.run("echo", {"n": n})) for n in (1, 2)] == [{"n": 1}, {"n": 2}]
    asyncio.run(client.close())


def test_the_channel_serves_the_generated_stubs(operator):
    action, watch = GetActionRequest(name="work"), WatchEventsRequest()
    assert CatalogServiceStub(operator.channel).GetAction(action).action.backend == "workers"
    assert next(ApprovalServiceStub(operator.channel).WatchEvents(watch)).cursor

    async def story():
        async with holdgate.AsyncClient(api_key=os.environ["HOLDGATE_SECRET_KEY"]) as client:
            assert (await CatalogServiceStub(client.channel).GetAction(action)).action.name
            assert (await ApprovalServiceStub(client.channel).WatchEvents(watch).read()).cursor

    asyncio.run(story())

import asyncio
import functools
import inspect
import json
import threading
import uuid

import pytest

import holdgate
import rig
from holdgate.gen.v1.approval_pb2 import FAILURE_REASON_BACKEND_REFUSED
from rig import PATIENCE, Status


@pytest.fixture
def client():
    with holdgate.Client() as client:
        yield client


@pytest.fixture(params=["plain", "async"])
def guard(request, client, labels):
    """Guards a plain function as it is, or as an async one, and returns a blocking callable."""

    def wrap(function, action="call_held", **options):
        if request.param == "plain":
            return client.guard(function, action, labels=labels, **options)

        @client.guard(action, labels=labels, **options)
        @functools.wraps(function)
        async def guarded(*args, **kwargs):
            return function(*args, **kwargs)

        return lambda *args, **kwargs: asyncio.run(guarded(*args, **kwargs))

    return wrap


def test_it_keeps_the_signature_and_docstring(client):
    async def call(customer: str, amount: int = 5) -> str:
        """Bills a customer."""

    guarded = client.guard(call)
    assert inspect.signature(guarded) == inspect.signature(call)
    assert (guarded.__name__, guarded.__doc__) == ("call", "Bills a customer.")
    assert inspect.iscoroutinefunction(guarded)


def test_it_runs_after_approval_with_the_approved_arguments(guard, operator, labels):
    calls, items = [], ["book"]
    ship = guard(lambda items, count=2: calls.append(items) or (items, count))
    running = rig.background(ship, items)
    entry = rig.only_entry(operator, labels).approval_id
    items.append("yacht")
    assert calls == []
    operator.approve(entry)
    assert running.result(PATIENCE) == (["book"], 2)
    assert json.loads(operator.get(entry).execution_result) == [["book"], 2]


def test_it_runs_the_edited_arguments_after_telling_of_them(guard, operator, labels):
    steps = []
    ship = guard(
        lambda order, to: steps.append("ran") or (order, to),
        on_edited=lambda entry: steps.extend(change.path for change in entry.changes),
    )
    running = rig.background(ship, 7, to="Acme")
    operator.approve(rig.only_entry(operator, labels).approval_id, patch={"order": 8})
    assert running.result(PATIENCE) == (8, "Acme")
    assert steps == ["/order", "ran"]


def test_on_held_has_a_second_name(client: holdgate.Client) -> None:
    with pytest.raises(ValueError, match="only one"):
        client.guard(print, on_held=print, on_pending=print)


def test_a_rejected_call_never_runs(guard, operator, labels):
    running = rig.background(guard(lambda: pytest.fail("it ran")))
    operator.reject(rig.only_entry(operator, labels).approval_id, reason="no")
    with pytest.raises(holdgate.Rejected):
        running.result(PATIENCE)


@pytest.mark.parametrize("action", ["echo", "work", "not_in_the_catalog"])
def test_other_backends_are_refused_before_anything_is_stored(guard, action, operator, labels):
    with pytest.raises(holdgate.FailedPrecondition):
        guard(lambda: pytest.fail("it ran"), action)()
    assert rig.entries(operator, labels) == []


def test_an_exception_reaches_the_caller_and_leaves_the_outcome_unknown(guard, operator, labels):
    with pytest.raises(ZeroDivisionError):
        guard(lambda: 1 / 0, "call")()
    assert "ZeroDivisionError" in unknown_outcome_detail(operator, labels)


def unknown_outcome_detail(operator, labels):
    with rig.direct("HOLDGATE_API_KEY") as agent:
        failure = agent.get(rig.only_entry(operator, labels).approval_id).failure
    assert "OUTCOME_UNKNOWN" in str(failure)
    return failure.detail


def test_retry_runs_it_again_and_refuse_fails_it(guard, operator, labels):
    errors = [holdgate.Refuse("closed account"), holdgate.Retry(after=0.1)]

    def charge():
        raise errors.pop()

    with pytest.raises(holdgate.Refuse, match="closed account"):
        guard(charge, "call")()
    assert rig.only_entry(operator, labels).failure.reason == FAILURE_REASON_BACKEND_REFUSED


def test_an_edit_that_cannot_be_restored_is_refused(guard, operator, labels):
    running = rig.background(guard(lambda order: pytest.fail("it ran")), uuid.uuid4())
    operator.approve(rig.only_entry(operator, labels).approval_id, patch={"order": "eight"})
    with pytest.raises(holdgate.Failed, match="do not fit") as caught:
        running.result(PATIENCE)
    assert caught.value.approval.failure.reason == FAILURE_REASON_BACKEND_REFUSED


def test_giving_up_cancels_the_entry(guard, operator, labels):
    with pytest.raises(holdgate.TimedOut):
        guard(lambda: None, timeout=3)()
    assert rig.only_entry(operator, labels).status == Status.APPROVAL_STATUS_CANCELLED


def test_cancelling_the_task_cancels_the_entry(client, operator, labels):
    async def story():
        held = asyncio.Event()

        @client.guard(labels=labels, on_pending=lambda _: held.set())
        async def call_held():
            pytest.fail("it ran")

        task = asyncio.create_task(call_held())
        await held.wait()
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task

    asyncio.run(story())
    assert rig.only_entry(operator, labels).status == Status.APPROVAL_STATUS_CANCELLED


def test_calls_with_one_key_share_one_run(guard, operator, labels):
    calls, release = [], threading.Event()

    def leave(approval):
        raise SystemExit

    def pay(order):
        calls.append(order)
        release.wait(PATIENCE)
        return {"paid": order}

    guarded = guard(pay, idempotency_key=lambda call: call["order"], on_pending=leave)
    order = labels["test"]
    with pytest.raises(SystemExit):
        guarded(order)
    operator.approve(rig.only_entry(operator, labels).approval_id)
    racing = [rig.background(guarded, order) for _ in range(3)]
    rig.eventually(lambda: calls)
    release.set()
    assert [call.result(PATIENCE) for call in racing] == [{"paid": order}] * 3
    assert guarded(order) == {"paid": order}
    assert calls == [order]


def test_a_lost_claim_reply_runs_it_once(guard):
    calls, lost = [], int(rig.get("/replies-lost"))
    rig.post("/lose-reply/only-in-the-task")
    guard(lambda note: calls.append(note), "call")("only-in-the-task")
    assert (calls, int(rig.get("/replies-lost"))) == (["only-in-the-task"], lost + 1)


def test_methods_and_excluded_arguments_pass_through(client):
    class Billing:
        @client.guard("call", exclude=["connection"])
        def bill(self, connection, amount):
            return self, connection, amount

    billing, connection = Billing(), object()
    assert billing.bill(connection, 3) == (billing, connection, 3)


def test_functions_that_would_not_have_run_are_not_reported_as_executed(client, operator, labels):
    def generator():
        yield

    with pytest.raises(TypeError, match="generator"):
        client.guard(generator)
    with pytest.raises(TypeError, match="generator"):
        client.guard(lambda: generator(), "call")()
    with pytest.raises(TypeError, match="async def"):
        client.guard(lambda: asyncio.sleep(0), "call", labels=labels)()
    assert rig.only_entry(operator, labels).status == Status.APPROVAL_STATUS_FAILED

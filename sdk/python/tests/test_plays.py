"""The scenarios that run against the rig's stand-in."""

import asyncio
from collections.abc import Callable

import pytest

import holdgate
import rig
from rig import PATIENCE, Status

scenario = pytest.mark.scenario
blocking_only = pytest.mark.parametrize("connect", ["blocking"], indirect=True)
Play = Callable[[str], holdgate.Client]

LEFT_OPEN = r"\. The write may still run, so do not submit it anew\.$"
KINDS = {
    "rejected": holdgate.Rejected,
    "expired": holdgate.Expired,
    "cancelled": holdgate.Cancelled,
    "failed": holdgate.Failed,
    "outcome_unknown": holdgate.OutcomeUnknown,
}


@pytest.fixture
def play(connect: Callable[..., holdgate.Client]) -> Play:
    return lambda name: connect(rig.post(f"/play/{name}"), retry_for=0)


def work_once(client: holdgate.Client, handler: Callable[[holdgate.Task], object]) -> holdgate.Task:
    tasks = []

    def refund(task: holdgate.Task) -> object:
        worker.stop()
        tasks.append(task)
        return handler(task)

    worker = client.worker({"refund": refund}, concurrency=1)
    rig.background(worker.run).result(PATIENCE)
    return tasks[0]


@scenario("endings")
def test_each_ending_has_its_error_and_message(play: Play) -> None:
    client = play("endings")
    for line in rig.get("/endings").splitlines():
        kind, message = line.split(": ", 1)
        with pytest.raises(holdgate.ApprovalError) as caught:
            client.run("refund")
        assert (type(caught.value), str(caught.value)) == (KINDS[kind], message)


@scenario("left_open")
def test_a_run_that_leaves_its_write_open_says_so(play: Play, agent: holdgate.Client) -> None:
    for name in ("wrong_target", "wait_fails"):
        with pytest.raises(holdgate.RequestError, match=LEFT_OPEN):
            play(name).run("refund")
    with pytest.raises(holdgate.TimedOut, match=LEFT_OPEN):
        agent.run("echo_held", timeout=0)


@scenario("never_answered")
def test_only_submitting_gives_up_on_a_server_that_never_answered(play: Play) -> None:
    client = play("wrong_target")
    for _ in range(2):
        with pytest.raises(holdgate.Unavailable):
            client.run("refund", timeout=PATIENCE)
    assert play("late_entry").wait("a").status == Status.APPROVAL_STATUS_EXECUTED
    with play("late_bookmark").watch() as events:
        assert events.cursor == "here"
    client = play("outage_after_watch")
    with client.watch():
        assert client.run("refund") == 7


@scenario("rate_limited")
def test_run_outlasts_a_rate_limit(play: Play) -> None:
    assert play("rate_limit").run("refund") == 7
    with pytest.raises(holdgate.ResourceExhausted):
        play("rate_limit").submit("refund")


@scenario("report_patience")
@blocking_only
def test_a_stopping_worker_reports_for_four_leases(play: Play) -> None:
    assert not work_once(play("outage_after_claim"), lambda task: 7).lease_lost.is_set()


@scenario("lease_lost")
@blocking_only
def test_handlers_and_guarded_functions_hear_of_a_lost_lease(play: Play) -> None:
    def hear(task: holdgate.Task) -> bool:
        return task.lease_lost.wait(PATIENCE)

    def plain() -> bool:
        return hear(holdgate.current_task())

    async def awaited() -> bool:
        return await asyncio.to_thread(plain)

    for name in ("lease_lost", "key_revoked"):
        assert work_once(play(name), hear).lease_lost.is_set()
    assert play("guard_lease_lost").guard(plain)()
    assert asyncio.run(play("guard_lease_lost").guard(awaited)())
    assert holdgate.current_task() is None

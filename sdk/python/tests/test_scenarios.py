"""The list in sdk/scenarios, for both clients."""

import os
import subprocess
import sys

import pytest

import holdgate
import rig
from rig import PATIENCE, Status

scenario = pytest.mark.scenario

DOOMED_WORKER = """
import holdgate, threading

def hang(task):
    print("inside", flush=True)
    threading.Event().wait()

holdgate.Client().worker({"work_killed": hang}).run()
"""


@pytest.fixture(scope="module", autouse=True)
def run_whose_worker_was_killed():
    """Starts first, so that its lease lapses while the other scenarios run."""
    environment = {
        **os.environ,
        "HOLDGATE_TARGET": os.environ["RIG_DIRECT_TARGET"],
        "HOLDGATE_API_KEY": os.environ["RIG_WORKER_KEY"],
    }
    command = [sys.executable, "-c", DOOMED_WORKER]
    with rig.direct("HOLDGATE_API_KEY") as agent:
        running = rig.background(agent.run, "work_killed", {})
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) as worker:
            try:
                assert rig.background(worker.stdout.readline).result(PATIENCE) == b"inside\n"
            finally:
                worker.kill()
        yield running


@scenario("executed")
def test_an_approved_write_runs_once(agent, operator, labels):
    running = rig.background(agent.run, "echo_held", {"name": "Zoë"}, labels=labels)
    held = rig.only_entry(operator, labels)
    assert rig.get(f"/calls/{held.approval_id}") == "0"
    operator.approve(held.approval_id)
    assert running.result(PATIENCE) == {"name": "Zoë"}
    assert rig.get(f"/calls/{held.approval_id}") == "1"


@scenario("held")
def test_on_held_hears_only_of_a_write_that_waits(agent, operator):
    told = []

    def approve(held: holdgate.Approval) -> None:
        told.append(held.status)
        operator.approve(held.approval_id)

    for action in ("echo", "echo_held"):
        agent.run(action, on_held=approve)
    for action in ("echo_denied", "call_held"):
        with pytest.raises(holdgate.HoldgateError):
            agent.run(action, on_held=approve)
    assert told == [Status.APPROVAL_STATUS_PENDING_APPROVAL]


@scenario("rejected")
def test_a_rejection_carries_its_reason(agent, operator, labels):
    running = rig.background(agent.run, "echo_held", {}, labels=labels)
    held = rig.only_entry(operator, labels)
    operator.reject(held.approval_id, reason="over budget")
    with pytest.raises(holdgate.Rejected, match=r"reviewer.*over budget.*Do not retry") as caught:
        running.result(PATIENCE)
    assert (caught.value.reason, caught.value.approval_id) == ("over budget", held.approval_id)
    assert rig.get(f"/calls/{held.approval_id}") == "0"


@scenario("expired")
def test_an_undecided_write_expires(agent):
    with pytest.raises(holdgate.Expired):
        agent.run("echo_held", {}, ttl=1)


@scenario("denied")
def test_a_deny_rule_is_a_rejection(agent):
    with pytest.raises(holdgate.Rejected, match="by policy"):
        agent.run("echo_denied", {})


@scenario("cancelled")
def test_a_cancellation_ends_the_wait(agent, operator, labels):
    running = rig.background(agent.run, "echo_held", {}, labels=labels)
    agent.cancel(rig.only_entry(operator, labels).approval_id, "not needed")
    with pytest.raises(holdgate.Cancelled, match="not needed"):
        running.result(PATIENCE)


@scenario("failed")
def test_a_refusal_differs_from_an_unknown_outcome(agent):
    with pytest.raises(holdgate.Failed) as refused:
        agent.run("answer_400", {})
    assert type(refused.value) is holdgate.Failed
    with pytest.raises(holdgate.OutcomeUnknown, match="may have run; do not simply retry"):
        agent.run("answer_500", {})


@scenario("exact_body")
def test_bodies_keep_every_byte_and_digit(agent):
    text = '{ "id" : 9007199254740993,\n"price": 1.10, "name": "\\u00e9é" }'
    assert rig.get(f"/body/{agent.submit('echo', text).approval_id}") == text
    numbers = {"id": 9007199254740993, "huge": -(10**30) - 1}
    assert agent.run("echo", numbers) == numbers


@scenario("reply_lost")
def test_a_lost_reply_makes_no_second_entry(agent, operator, labels):
    lost = int(rig.get("/replies-lost"))
    rig.post("/lose-reply")
    approval = agent.submit("echo_held", {}, labels=labels)
    assert int(rig.get("/replies-lost")) == lost + 1
    assert rig.only_entry(operator, labels).approval_id == approval.approval_id


@scenario("restart_mid_watch", "restart_mid_wait")
def test_watch_and_wait_outlast_a_restart(connect, operator):
    # With no retry budget, so that any restart is longer than it.
    agent = connect(api_key=rig.post("/agent-key"), retry_for=0)
    with agent.watch(timeout=PATIENCE) as events:
        entry = agent.submit("echo_held", {}).approval_id
        waiting = rig.background(agent.wait, entry)
        first = next(events)
        rest = rig.background(lambda: [next(events), next(events)])
        rig.post("/restart")
        assert not waiting.done()
        operator.approve(entry)
        seen = [first, *rest.result(PATIENCE)]
    assert [(event.type, event.approval_id) for event in seen] == [
        (f"agent.action.{kind}", entry) for kind in ("pending_approval", "approved", "executed")
    ]
    assert seen[0].sequence < seen[1].sequence < seen[2].sequence
    assert waiting.result(PATIENCE).status == Status.APPROVAL_STATUS_EXECUTED


@scenario("dead_connection")
def test_watch_leaves_a_silent_connection(agent, operator):
    entry = agent.submit("echo_held", {}).approval_id
    with agent.watch(max_silence=1, timeout=PATIENCE) as events:
        rig.post("/freeze")
        operator.reject(entry)
        event = next(events)
    assert (event.type, event.approval_id) == ("agent.action.rejected", entry)


@scenario("cursor_gap")
def test_a_gap_is_an_error(agent):
    with pytest.raises(holdgate.CursorOutOfRange):
        list(agent.watch(cursor=rig.get("/lost-cursor"), timeout=PATIENCE))


@scenario("paging")
def test_list_pages_by_itself(agent, connect):
    made = [agent.submit("paged", {"n": n}) for n in range(5)]
    operator = connect(api_key=os.environ["HOLDGATE_SECRET_KEY"])
    listed = operator.list(action="paged", key_id=made[0].submitted_by.id, page_size=2)
    assert [entry.approval_id for entry in listed] == [e.approval_id for e in reversed(made)]


@scenario("worker_executed")
def test_a_worker_runs_a_write(agent, start_worker):
    tasks = []
    start_worker({"work": lambda task: tasks.append(task) or {"next": task.body["n"] + 1}})
    assert agent.run("work", {"n": 2**64}) == {"next": 2**64 + 1}
    assert [(task.raw_body, task.attempt) for task in tasks] == [(f'{{"n":{2**64}}}', 1)]


@scenario("worker_killed")
def test_a_killed_worker_leaves_the_outcome_unknown(run_whose_worker_was_killed):
    with pytest.raises(holdgate.OutcomeUnknown) as caught:
        run_whose_worker_was_killed.result(PATIENCE)
    assert caught.value.approval.execution.attempts == 1

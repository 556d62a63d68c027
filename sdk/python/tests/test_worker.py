import asyncio
import os
import threading

import pytest

import holdgate
import rig
from holdgate.gen.v1.worker_service_pb2 import OUTCOME_UNKNOWN, CompleteRequest
from holdgate.gen.v1.worker_service_pb2_grpc import WorkerServiceStub
from rig import PATIENCE, Status


def approved_work(agent, operator):
    return operator.approve(agent.submit("work_held").approval_id).approval_id


def test_how_a_handler_ends_decides_the_outcome(agent, start_worker):
    def handle(task):
        match task.body["do"]:
            case "refuse":
                raise holdgate.Refuse("no such order")
            case "retry" if task.attempt == 1:
                raise holdgate.Retry("busy", after=0.1)
            case "crash":
                raise KeyError("\udc80" + "é" * 5_000_000)
            case "opaque":
                return object()
            case "huge":
                return "x" * (5 << 20)
        return task.attempt

    start_worker({"work": handle})
    with pytest.raises(holdgate.Failed, match=r"refused.*no such order"):
        agent.run("work", {"do": "refuse"})
    with pytest.raises(holdgate.OutcomeUnknown, match="KeyError"):
        agent.run("work", {"do": "crash"})
    assert [agent.run("work", {"do": do}) for do in ("retry", "opaque", "huge")] == [2, None, None]


def test_a_stop_finishes_what_was_claimed_and_no_more(agent, operator, start_worker):
    entries = [approved_work(agent, operator) for _ in range(3)]
    inside, release = [], threading.Event()

    def handle(task):
        inside.append(task.approval_id)
        release.wait(PATIENCE)

    worker, running = start_worker({"work_held": handle}, concurrency=2)
    rig.eventually(lambda: len(inside) == 2)
    worker.stop()
    (spare,) = set(entries) - set(inside)
    assert not running.done()
    release.set()
    running.result(PATIENCE)
    assert [agent.get(entry).status for entry in inside] == [Status.APPROVAL_STATUS_EXECUTED] * 2
    assert agent.cancel(spare).execution.attempts == 0


@pytest.mark.parametrize("connect", ["blocking"], indirect=True)
def test_lost_replies_to_claim_and_complete_run_a_write_once(operator, start_worker):
    attempts, lost = [], int(rig.get("/replies-lost"))

    def handle(task):
        attempts.append(task.attempt)
        rig.post("/lose-reply/%08%03")  # CompleteResponse with the status EXECUTED.

    with rig.direct("HOLDGATE_API_KEY") as agent:
        entry = approved_work(agent, operator)
        rig.post(f"/lose-reply/{entry}")
        start_worker({"work_held": handle})
        assert agent.wait(entry, PATIENCE).status == Status.APPROVAL_STATUS_EXECUTED
    rig.eventually(lambda: int(rig.get("/replies-lost")) == lost + 2)
    assert attempts == [1]


@pytest.mark.parametrize("connect", ["blocking"], indirect=True)
def test_a_handler_hears_that_its_lease_is_gone(agent, operator, start_worker):
    tasks = []
    start_worker({"work_held": lambda task: tasks.append(task) or task.lease_lost.wait(PATIENCE)})
    entry = approved_work(agent, operator)
    (task,) = rig.eventually(lambda: tasks)
    report = CompleteRequest(
        approval_id=entry, fencing_token=task.fencing_token, outcome=OUTCOME_UNKNOWN
    )
    with rig.direct("RIG_WORKER_KEY") as other:
        WorkerServiceStub(other.channel).Complete(report)
    assert task.lease_lost.wait(PATIENCE)


def test_cancelling_an_async_worker_lets_its_handler_finish():
    async def story():
        inside, release = asyncio.Event(), asyncio.Event()

        async def handle(task):
            inside.set()
            await release.wait()
            return "finished"

        async with (
            holdgate.AsyncClient() as agent,
            holdgate.AsyncClient(api_key=os.environ["RIG_WORKER_KEY"]) as client,
        ):
            working = asyncio.create_task(client.worker({"work": handle}).run())
            running = asyncio.create_task(agent.run("work"))
            await inside.wait()
            working.cancel()
            await asyncio.sleep(0)
            release.set()
            assert await running == "finished"
            with pytest.raises(asyncio.CancelledError):
                await working

    asyncio.run(asyncio.wait_for(story(), PATIENCE))


def test_a_worker_with_the_wrong_key_stops(connect):
    with pytest.raises(holdgate.Unauthenticated):
        connect(api_key="vf_wk_wrong").worker({"work": print}).run()


def test_a_blocking_worker_refuses_async_handlers():
    async def handle(task):
        pass

    with pytest.raises(TypeError, match="AsyncClient"):
        holdgate.Client().worker({"work": handle}).run()

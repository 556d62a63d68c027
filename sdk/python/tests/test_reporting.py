"""What workers and guards report when the server falters, against a loopback stand-in."""

import asyncio
import contextlib
import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

import holdgate
import rig
from holdgate.gen.v1 import worker_service_pb2 as pb
from holdgate.gen.v1.approval_service_pb2 import CancelResponse, SubmitResponse
from holdgate.gen.v1.approval_service_pb2_grpc import (
    ApprovalServiceServicer,
    add_ApprovalServiceServicer_to_server,
)
from holdgate.gen.v1.worker_service_pb2_grpc import (
    WorkerServiceServicer,
    add_WorkerServiceServicer_to_server,
)
from test_scripted_server import Code, refusal

AWAY = refusal(Code.UNAVAILABLE, "ERROR_REASON_UNAVAILABLE")
FAULT = refusal(Code.INTERNAL, "ERROR_REASON_INTERNAL")
# Under a real lease's worth of patience, so that a limit which ignores the lease fails the test.
PROMPTLY = 20
Context = grpc.ServicerContext


class StandIn(ApprovalServiceServicer, WorkerServiceServicer):
    """Hands out one task, whose lease is so short that all patience is over after one retry."""

    client: holdgate.Client

    def __init__(self) -> None:
        self.faults: dict[str, list[tuple]] = {"Claim": [], "Complete": []}
        self.reports: queue.Queue[int] = queue.Queue()
        self.claimed = threading.Event()
        self.withholds_first_answer = False
        self.changes: list[dict[str, str]] = []
        self._holder = ""

    def _falter(self, method: str, context: Context) -> None:
        with contextlib.suppress(IndexError):
            code, status = self.faults[method].pop()
            context.set_trailing_metadata([("grpc-status-details-bin", status.SerializeToString())])
            context.abort(code, "scripted")

    def Submit(self, request: object, context: Context) -> SubmitResponse:
        return SubmitResponse(approval={"approval_id": "a"})

    def Cancel(self, request: object, context: Context) -> CancelResponse:
        return CancelResponse()

    def Claim(self, request: pb.ClaimRequest, context: Context) -> pb.ClaimResponse:
        self._falter("Claim", context)
        if not self._holder:
            self._holder, hung_up = request.claim_id, threading.Event()
            context.add_callback(hung_up.set)
            self.claimed.set()
            if self.withholds_first_answer:
                hung_up.wait(PROMPTLY)
        task = pb.Task(approval_id="a", action="act", body="{}", lease={"nanos": 10**7})
        tasks = [task] if request.claim_id == self._holder else []
        return pb.ClaimResponse(tasks=tasks, approval={"changes": self.changes})

    def Heartbeat(self, request: object, context: Context) -> pb.HeartbeatResponse:
        return pb.HeartbeatResponse(lease={"seconds": 15})

    def Complete(self, request: pb.CompleteRequest, context: Context) -> pb.CompleteResponse:
        self._falter("Complete", context)
        self.reports.put(request.outcome)
        # As an idempotent backend answers an unknown outcome.
        return pb.CompleteResponse(status="APPROVAL_STATUS_APPROVED")


@pytest.fixture
def server() -> Iterator[StandIn]:
    stand_in, listener = StandIn(), grpc.server(ThreadPoolExecutor(4))
    add_ApprovalServiceServicer_to_server(stand_in, listener)
    add_WorkerServiceServicer_to_server(stand_in, listener)
    port = listener.add_insecure_port("127.0.0.1:0")
    listener.start()
    with holdgate.Client(f"127.0.0.1:{port}", "key") as stand_in.client:
        yield stand_in
    listener.stop(0)


@pytest.mark.parametrize("fault", [AWAY, FAULT])
def test_a_worker_reports_until_the_server_answers(server: StandIn, fault: tuple) -> None:
    server.faults = {"Claim": [fault], "Complete": [fault] * 3}
    worker = server.client.worker({"act": lambda task: 7})
    running = rig.background(worker.run)
    assert server.reports.get(timeout=PROMPTLY) == pb.OUTCOME_EXECUTED
    worker.stop()
    running.result(PROMPTLY)


def test_a_stopping_worker_gives_up_on_its_report(server: StandIn) -> None:
    server.faults["Complete"] = [AWAY] * 1000
    worker = server.client.worker({"act": lambda task: worker.stop()})
    rig.background(worker.run).result(PROMPTLY)


@pytest.mark.parametrize("fault", [AWAY, FAULT])
def test_a_guard_returns_and_goes_on_reporting(server: StandIn, fault: tuple) -> None:
    server.faults = {"Claim": [fault], "Complete": [fault] * 1000}
    assert rig.background(server.client.guard(lambda: 7, "act")).result(PROMPTLY) == 7
    rig.eventually(lambda: len(server.faults["Complete"]) <= 997)
    server.faults["Complete"].clear()
    assert server.reports.get(timeout=PROMPTLY) == pb.OUTCOME_EXECUTED


def test_a_guard_raises_at_once_on_an_idempotent_backend(server: StandIn) -> None:
    with pytest.raises(ZeroDivisionError):
        server.client.guard(lambda: 1 / 0, "act", timeout=3)()
    assert server.reports.get(timeout=PROMPTLY) == pb.OUTCOME_UNKNOWN


@pytest.mark.parametrize("during", ["claim", "on_edited"])
@pytest.mark.parametrize(("key", "outcome"), [("", pb.OUTCOME_REFUSED), ("k", pb.OUTCOME_RETRY)])
def test_a_guard_cancelled_before_its_function_hands_the_task_back(
    server: StandIn, during: str, key: str, outcome: int
) -> None:
    server.withholds_first_answer = during == "claim"
    server.changes, told = [{"path": "/order"}], threading.Event()

    async def linger(approval: holdgate.Approval) -> None:
        told.set()
        await asyncio.Event().wait()

    @server.client.guard(idempotency_key=lambda call: key, on_edited=linger)
    async def act() -> None:
        pytest.fail("it ran")

    async def story() -> None:
        task = asyncio.create_task(act())
        await asyncio.to_thread((server.claimed if during == "claim" else told).wait, PROMPTLY)
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task

    asyncio.run(story())
    assert server.reports.get(timeout=PROMPTLY) == outcome

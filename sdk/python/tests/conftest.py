import contextlib
import os
import uuid

import pytest

import holdgate
import rig


@pytest.fixture(params=["blocking", "asyncio"])
def connect(request):
    """Makes clients of one kind, and closes them."""
    with contextlib.ExitStack() as clients:

        def make(*args, **kwargs):
            if request.param == "blocking":
                return clients.enter_context(holdgate.Client(*args, **kwargs))
            return clients.enter_context(rig.Driven(holdgate.AsyncClient(*args, **kwargs)))

        yield make


@pytest.fixture
def agent(connect):
    return connect(api_key=rig.post("/agent-key"))


@pytest.fixture
def operator():
    with rig.direct("HOLDGATE_SECRET_KEY") as client:
        yield client


@pytest.fixture
def labels():
    """Tells this test's entries from the others'."""
    return {"test": str(uuid.uuid4())}


@pytest.fixture
def start_worker(connect):
    started = []

    def start(handlers, **options):
        worker = connect(api_key=os.environ["RIG_WORKER_KEY"]).worker(handlers, **options)
        started.append((worker, rig.background(worker.run)))
        return started[-1]

    yield start
    for worker, running in started:
        worker.stop()
        running.result(rig.PATIENCE)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    yield
    for marker in item.iter_markers("scenario"):
        for name in marker.args:
            rig.post(f"/passed/{name}")

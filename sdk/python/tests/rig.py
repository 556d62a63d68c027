"""The suite's side of sdk/scenarios."""

import asyncio
import inspect
import os
import threading
import time
import urllib.request

import holdgate
from holdgate._runtime import in_thread

PATIENCE = 120
Status = holdgate.ApprovalStatus


def control(method, path):
    request = urllib.request.Request(os.environ["RIG_URL"] + path, method=method)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(request, timeout=PATIENCE) as response:
        return response.read().decode()


def post(path):
    return control("POST", path)


def get(path):
    return control("GET", path)


def direct(key_variable):
    return holdgate.Client(os.environ["RIG_DIRECT_TARGET"], os.environ[key_variable])


def background(function, *args, **kwargs):
    return in_thread("test", lambda: function(*args, **kwargs))


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return value


def entries(operator, labels):
    return [entry for entry in operator.list() if dict(entry.labels) == labels]


def only_entry(operator, labels):
    (entry,) = eventually(lambda: entries(operator, labels))
    return entry


class Driven:
    """Presents an asyncio object as a blocking one, so that each test covers both clients."""

    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()

    def __init__(self, inner):
        self.inner = inner

    def __getattr__(self, name):
        member = getattr(self.inner, name)
        if not callable(member):
            return member
        return lambda *args, **kwargs: self._drive(member(*args, **kwargs))

    def _drive(self, value):
        async def awaited():
            return await value

        if inspect.isawaitable(value):
            value = asyncio.run_coroutine_threadsafe(awaited(), self.loop).result(PATIENCE)
        wrap = hasattr(value, "__anext__") or isinstance(value, holdgate.AsyncWorker)
        return Driven(value) if wrap else value

    def __enter__(self):
        self._drive(self.inner.__aenter__())
        return self

    def __exit__(self, *details):
        self._drive(self.inner.__aexit__(*details))

    def __iter__(self):
        return self

    def __next__(self):
        try:
            return self._drive(self.inner.__anext__())
        except StopAsyncIteration:
            raise StopIteration from None

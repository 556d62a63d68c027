"""The examples and the manual's snippets, run as a user would run them."""

import os
import re
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from standardwebhooks import WebhookVerificationError

import rig
from holdgate.gen.v1.catalog_service_pb2 import PutActionRequest, PutBackendRequest
from holdgate.gen.v1.catalog_service_pb2_grpc import CatalogServiceStub
from rig import PATIENCE, Status

SDK = Path(__file__).parents[1]
REVIEW = ["reviewer: two calls are held; approving Globex", "reviewer: rejecting Acme"]


def python(*arguments, cwd=None):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=2 * PATIENCE)
    assert done.returncode == 0, done.stderr
    return done.stdout


def snippet(page, containing):
    blocks = re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    return next(block for block in blocks if containing in block)


def assert_only_globex_was_invoiced(printed):
    assert re.findall(r"tool: sending \w+", printed) == ["tool: sending Globex"]
    assert "model heard: Invoiced Globex for 120." in printed
    assert re.search(r"model heard: .*rejected.*already invoiced this month.*Do not retry", printed)


def test_openai_agents():
    printed = python(SDK / "examples/openai_agent.py")
    assert all(line in printed for line in REVIEW)
    assert_only_globex_was_invoiced(printed)


def test_langgraph_exits_and_resumes_on_the_same_entries(tmp_path, operator, labels):
    def step(name):
        return python(SDK / "examples/langgraph_agent.py", name, labels["test"], cwd=tmp_path)

    held = re.findall(r"waiting for entry (\S+)", step("start"))
    assert sorted(re.findall(r"waiting for entry (\S+)", step("resume"))) == sorted(held)
    assert step("review").splitlines() == REVIEW
    assert_only_globex_was_invoiced(step("resume"))
    entries = rig.entries(operator, {"batch": labels["test"]})
    assert sorted(entry.approval_id for entry in entries) == sorted(held)
    assert {entry.justification: entry.status for entry in entries} == {
        "Invoice Acme": Status.APPROVAL_STATUS_REJECTED,
        "Invoice Globex": Status.APPROVAL_STATUS_EXECUTED,
    }


def test_the_guard_snippet_needs_no_set_up(operator):
    page = SDK / "README.md"
    with operator.watch(types="pending_approval", timeout=PATIENCE) as events:
        running = rig.background(python, "-c", snippet(page, "@client.guard\n"))
        entry = operator.approve(next(events).approval_id)
    assert "Acme" in running.result(PATIENCE)
    assert operator.get(entry.approval_id).status == Status.APPROVAL_STATUS_EXECUTED


def test_the_signature_snippet_accepts_only_what_holdgate_sent(operator, monkeypatch):
    received = []

    class Backend(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["content-length"]))
            received.extend([body, dict(self.headers)])
            self.send_response(204)
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Backend) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        catalog = CatalogServiceStub(operator.channel)
        backend = {"name": "signed", "http": {"base_url": f"http://127.0.0.1:{server.server_port}"}}
        secret = catalog.PutBackend(PutBackendRequest(backend=backend)).signing_secret
        catalog.PutAction(PutActionRequest(action={"name": "signed", "backend": "signed"}))
        operator.run("signed", {"amount": 5})

    monkeypatch.setitem(os.environ, "SIGNING_SECRET", secret)
    names = {}
    exec(snippet(SDK / "README.md", "standardwebhooks"), names)
    body, headers = received
    assert names["verified"](body, headers) == {"amount": 5}
    with pytest.raises(WebhookVerificationError):
        names["verified"](body.replace(b"5", b"6"), headers)

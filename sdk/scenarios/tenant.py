"""The backends, actions, policy and keys that the scenarios use."""

from __future__ import annotations

import contextlib
import json
import re
import subprocess
import threading
from collections.abc import Iterator

from dev_server import DevServer

RUN, HOLD, DENY = "auto-execute", "pending-approval", "deny"
ACTIONS = [
    ("echo", "echoes", RUN),
    ("echo_held", "echoes", HOLD),
    ("echo_denied", "echoes", DENY),
    ("paged", "echoes", HOLD),
    ("answer_400", "echoes", RUN),
    ("answer_500", "echoes", RUN),
    ("work", "workers", RUN),
    ("work_killed", "workers", RUN),
    ("work_held", "workers", HOLD),
    ("call", "callers", RUN),
    ("call_held", "callers", HOLD),
]


def set_up(server: DevServer, backend_url: str) -> None:
    for backend in (
        {"name": "echoes", "http": {"baseUrl": backend_url}},
        {"name": "workers", "worker": {}},
        {"name": "callers", "caller": {}},
    ):
        server.call("CatalogService/PutBackend", {"backend": backend})
    for name, backend_name, _ in ACTIONS:
        action = {"name": name, "backend": backend_name, "show": ["/order"], "editable": ["/order"]}
        server.call("CatalogService/PutAction", {"action": action})
    rules = [{"action": name, "mode": mode} for name, _, mode in ACTIONS]
    server.call("PolicyService/SetPolicy", {"document": json.dumps({"rules": rules})})


def create_key(server: DevServer, kind: str, *scopes: str) -> str:
    request = {"type": f"KEY_TYPE_{kind}", "name": "scenarios", "scopes": scopes}
    return str(server.call("KeyService/CreateKey", request)["rawKey"])


def has_executed_a_write(server: DevServer) -> bool:
    page = server.call("ApprovalService/List", {"statuses": ["APPROVAL_STATUS_EXECUTED"]})
    return bool(page.get("approvals"))


@contextlib.contextmanager
def approving_everything(server: DevServer) -> Iterator[None]:
    request = {"types": ["pending_approval"], "fromStart": True}
    command = server.command("ApprovalService/WatchEvents", request)
    watch = subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8")

    def approve() -> None:
        for line in watch.stdout or ():
            if held := re.match(r'\s*"approvalId": "([^"]+)"', line):
                decision = {"approvalId": held[1], "decision": "DECISION_APPROVE"}
                server.call("ApprovalService/Decide", decision)

    approver = threading.Thread(target=approve, daemon=True)
    approver.start()
    try:
        yield
    finally:
        watch.terminate()
        watch.wait()
        approver.join()

"""The control API through which a suite causes faults and reports its scenarios."""

from __future__ import annotations

import base64
from pathlib import Path
from urllib.parse import unquote

import tenant
from dev_server import DevServer, RigError
from fault_proxy import FaultProxy
from loopback_http import Request

LINES = Path(__file__).with_name("scenarios.txt").read_text("utf-8").splitlines()
SCENARIOS = [line.partition(":")[0] for line in LINES if line and not line.startswith("#")]
# A cursor is a format byte, a sequence number and an event's id. No event has this id.
LOST_CURSOR = base64.urlsafe_b64encode(b"\1" + (1).to_bytes(8, "big") + b"\7" * 16).rstrip(b"=")


class EchoBackend:
    def __init__(self) -> None:
        self._calls: dict[str, list[bytes]] = {}

    def answer(self, request: Request) -> tuple[int, bytes]:
        self._calls.setdefault(request.headers["idempotency-key"], []).append(request.body)
        return {"/answer_400": 400, "/answer_500": 500}.get(request.path, 200), request.body

    def bodies(self, approval_id: str) -> list[bytes]:
        return self._calls.get(approval_id, [])


class Control:
    def __init__(self, server: DevServer, proxy: FaultProxy, backend: EchoBackend) -> None:
        self.unreported = list(SCENARIOS)
        self._server = server
        self._proxy = proxy
        self._backend = backend

    def answer(self, request: Request) -> tuple[int, bytes]:
        verb, _, argument = request.path.lstrip("/").partition("/")
        try:
            if request.method == "GET":
                return 200, self._read(verb, unquote(argument))
            return 200, self._act(verb, unquote(argument)).encode()
        except RigError as error:
            return 400, str(error).encode()

    def _read(self, verb: str, approval_id: str) -> bytes:
        if verb == "replies-lost":
            return b"%d" % self._proxy.replies_lost
        if verb == "lost-cursor":
            return LOST_CURSOR
        if verb == "calls":
            return b"%d" % len(self._backend.bodies(approval_id))
        if verb == "body" and (bodies := self._backend.bodies(approval_id)):
            return bodies[-1]
        raise RigError(f"nothing at GET /{verb}/{approval_id}")

    def _act(self, verb: str, argument: str) -> str:
        if verb == "agent-key":
            return tenant.create_key(self._server, "AGENT")
        if verb == "passed":
            self._record(argument)
        elif verb == "lose-reply":
            self._proxy.lose_reply(argument.encode())
        elif verb == "freeze":
            self._proxy.freeze()
        elif verb in ("stop", "restart"):
            self._proxy.cut_all()
            self._server.stop()
            if verb == "restart":
                self._server.start()
        elif verb == "start":
            self._server.start()
        else:
            raise RigError(f"nothing at POST /{verb}")
        return "ok"

    def _record(self, scenario: str) -> None:
        # A suite may be ahead of the list. A misspelt name still leaves its scenario unreported.
        faults = {
            "reply_lost": self._proxy.replies_lost,
            "dead_connection": self._proxy.connections_frozen,
            "restart_mid_watch": self._server.starts - 1,
            "restart_mid_wait": self._server.starts - 1,
        }
        if faults.get(scenario) == 0:
            raise RigError(f"{scenario} cannot have passed: its fault never happened")
        self.unreported = [name for name in self.unreported if name != scenario]

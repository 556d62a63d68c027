"""The control API through which a suite causes faults and reports its scenarios."""

from __future__ import annotations

import base64
from pathlib import Path
from urllib.parse import unquote

import tenant
from dev_server import DevServer, RigError
from fault_proxy import FaultProxy
from loopback_http import Request
from plays import ENDINGS, LEASE_SECONDS, PLAYS
from stand_in import StandIn

LINES = Path(__file__).with_name("scenarios.txt").read_text("utf-8").splitlines()
SCENARIOS = [line.partition(":")[0] for line in LINES if line and not line.startswith("#")]
# A cursor is a format byte, a sequence number and an event's id. No event has this id.
LOST_CURSOR = base64.urlsafe_b64encode(b"\1" + (1).to_bytes(8, "big") + b"\7" * 16).rstrip(b"=")
# Four leases at least. The upper bound allows for backoff and a slow machine.
PATIENCE_SECONDS = (4 * LEASE_SECONDS, 20)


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
        self._stand_ins: dict[str, StandIn] = {}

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
        if verb == "endings":
            lines = (f"{kind}: The action refund {account}" for _, kind, account in ENDINGS)
            return "\n".join(lines).encode()
        if verb == "calls":
            return b"%d" % len(self._backend.bodies(approval_id))
        if verb == "body" and (bodies := self._backend.bodies(approval_id)):
            return bodies[-1]
        raise RigError(f"nothing at GET /{verb}/{approval_id}")

    def _act(self, verb: str, argument: str) -> str:
        if verb == "agent-key":
            return tenant.create_key(self._server, "AGENT")
        if verb == "play" and argument in PLAYS:
            self._stand_ins[argument] = StandIn(PLAYS[argument])
            return self._stand_ins[argument].target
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
        if scenario == "report_patience":
            self._check_patience()
        self.unreported = [name for name in self.unreported if name != scenario]

    def _check_patience(self) -> None:
        stand_in, (least, most) = self._stand_ins.get("outage_after_claim"), PATIENCE_SECONDS
        seconds = stand_in.seconds_in_use() if stand_in else 0
        if not least <= seconds <= most:
            raise RigError(f"the worker tried for {seconds:.1f} s, not {least} to {most} s")

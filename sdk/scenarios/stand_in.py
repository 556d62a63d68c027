"""A loopback gRPC server that plays a script, for answers that Holdgate does not give on cue."""

from __future__ import annotations

import base64
import contextlib
import socket
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

from fault_proxy import DATA_FRAME, FRAME_HEADER_BYTES, read_frame

PREFACE_BYTES = 24
HEADERS_FRAME, SETTINGS_FRAME, PING_FRAME = 1, 4, 6
ACK = END_STREAM = 1
END_HEADERS = 4


class Refusal(NamedTuple):
    code: int
    reason: str = ""
    """Empty for a status that is not Holdgate's own, as from a proxy with nothing behind it."""


def message(*fields: tuple[int, int | str | bytes]) -> bytes:
    """Encodes pairs of field number and value as protobuf, which spares the rig a dependency."""
    encoded = b""
    for number, value in fields:
        if isinstance(value, int):
            encoded += _varint(number << 3) + _varint(value)
        else:
            data = value.encode() if isinstance(value, str) else value
            encoded += _varint(number << 3 | 2) + _varint(len(data)) + data
    return encoded


class StandIn:
    """Answers each call, whatever its method, with the next reply, and repeats the last one."""

    def __init__(self, replies: Sequence[bytes | Refusal]) -> None:
        self._replies = replies
        self._calls: list[float] = []
        self._lock = threading.Lock()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.target = f"127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def seconds_in_use(self) -> float:
        return self._calls[-1] - self._calls[0] if self._calls else 0

    def _accept(self) -> None:
        while True:
            client, _ = self._listener.accept()
            threading.Thread(target=self._serve, args=(client,), daemon=True).start()

    def _serve(self, client: socket.socket) -> None:
        with contextlib.suppress(OSError), client, client.makefile("rb") as requests:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            requests.read(PREFACE_BYTES)
            client.sendall(_frame(SETTINGS_FRAME, 0, 0))
            while frame := read_frame(requests.read):
                kind, flags, stream = frame[3], frame[4], int.from_bytes(frame[5:9], "big")
                if kind == SETTINGS_FRAME and not flags & ACK:
                    client.sendall(_frame(kind, ACK, 0))
                elif kind == PING_FRAME and not flags & ACK:
                    client.sendall(_frame(kind, ACK, 0, frame[FRAME_HEADER_BYTES:]))
                elif kind == DATA_FRAME and flags & END_STREAM:
                    client.sendall(_answer(stream, self._next_reply()))

    def _next_reply(self) -> bytes | Refusal:
        with self._lock:
            self._calls.append(time.monotonic())
            return self._replies[min(len(self._calls), len(self._replies)) - 1]


def _answer(stream: int, reply: bytes | Refusal) -> bytes:
    opening = {":status": "200", "content-type": "application/grpc"}
    if isinstance(reply, Refusal):
        return _headers(stream, {**opening, **_trailers(reply)}, END_STREAM)
    data = _frame(DATA_FRAME, 0, stream, b"\0" + len(reply).to_bytes(4, "big") + reply)
    return _headers(stream, opening, 0) + data + _headers(stream, {"grpc-status": "0"}, END_STREAM)


def _trailers(refusal: Refusal) -> dict[str, str]:
    trailers = {"grpc-status": str(refusal.code), "grpc-message": "scripted"}
    if refusal.reason:
        info = message((1, f"ERROR_REASON_{refusal.reason}"), (2, "holdgate"))
        detail = message((1, "type.googleapis.com/google.rpc.ErrorInfo"), (2, info))
        status = message((1, refusal.code), (2, "scripted"), (3, detail))
        trailers["grpc-status-details-bin"] = base64.b64encode(status).decode().rstrip("=")
    return trailers


def _headers(stream: int, headers: dict[str, str], flags: int) -> bytes:
    # HPACK's literals without indexing, which need no table.
    block = b"".join(b"\0" + _literal(name) + _literal(value) for name, value in headers.items())
    return _frame(HEADERS_FRAME, flags | END_HEADERS, stream, block)


def _literal(text: str) -> bytes:
    length = bytes([len(text)]) if len(text) < 127 else b"\x7f" + _varint(len(text) - 127)
    return length + text.encode()


def _frame(kind: int, flags: int, stream: int, payload: bytes = b"") -> bytes:
    header = len(payload).to_bytes(3, "big") + bytes([kind, flags]) + stream.to_bytes(4, "big")
    return header + payload


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)

"""A loopback proxy for cleartext HTTP/2 that can lose a reply or go silent."""

from __future__ import annotations

import contextlib
import socket
import threading
from collections.abc import Callable

FRAME_HEADER_BYTES = 9
DATA_FRAME = 0


class Link:
    """One client connection and its connection to the server."""

    def __init__(self, client: socket.socket, server: socket.socket) -> None:
        self.client = client
        self.server = server
        self.frozen = False

    def cut(self) -> None:
        for end in (self.client, self.server):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


class FaultProxy:
    def __init__(self, server_port: int) -> None:
        self.replies_lost = 0
        self.connections_frozen = 0
        self._server_port = server_port
        self._lock = threading.Lock()
        self._links: set[Link] = set()
        self._marker: bytes | None = None
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.target = f"127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def lose_reply(self, containing: bytes) -> None:
        with self._lock:
            self._marker = containing

    def freeze(self) -> None:
        with self._lock:
            for link in self._links:
                link.frozen = True
                self.connections_frozen += 1

    def cut_all(self) -> None:
        with self._lock:
            for link in self._links:
                link.cut()

    def _accept(self) -> None:
        while True:
            client, _ = self._listener.accept()
            threading.Thread(target=self._serve, args=(client,), daemon=True).start()

    def _serve(self, client: socket.socket) -> None:
        with client, socket.socket() as server:
            if server.connect_ex(("127.0.0.1", self._server_port)) != 0:
                return
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            link = Link(client, server)
            with self._lock:
                self._links.add(link)
            replies = threading.Thread(target=self._forward_replies, args=(link,), daemon=True)
            replies.start()
            with contextlib.suppress(OSError):
                while chunk := client.recv(65536):
                    if not link.frozen:
                        server.sendall(chunk)
            link.cut()
            replies.join()
            with self._lock:
                self._links.remove(link)

    def _forward_replies(self, link: Link) -> None:
        with contextlib.suppress(OSError), link.server.makefile("rb") as stream:
            while frame := read_frame(stream.read):
                if link.frozen:
                    continue
                if self._loses(frame):
                    break
                link.client.sendall(frame)
        # A frozen link hides even the server's hanging up.
        if not link.frozen:
            link.cut()

    def _loses(self, frame: bytes) -> bool:
        payload = frame[FRAME_HEADER_BYTES:]
        with self._lock:
            if self._marker is None or frame[3] != DATA_FRAME:
                return False
            if not payload or self._marker not in payload:
                return False
            self._marker = None
            self.replies_lost += 1
            return True


def read_frame(read: Callable[[int], bytes]) -> bytes:
    header = read(FRAME_HEADER_BYTES)
    if len(header) < FRAME_HEADER_BYTES:
        return b""
    return header + read(int.from_bytes(header[:3], "big"))

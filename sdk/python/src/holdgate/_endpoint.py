"""Where the server is, and how to authenticate to it."""

from __future__ import annotations

import ipaddress
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import grpc

DEFAULT_PORT = 50051
PEM_START = "-----BEGIN"

Certificates = bytes | str | os.PathLike[str]


@dataclass(frozen=True)
class Endpoint:
    address: str
    tls: bool
    loopback: bool
    key: str = field(repr=False)
    ca: bytes | None = field(repr=False)

    @classmethod
    def resolve(cls, target: str | None, api_key: str | None, ca: Certificates | None) -> Endpoint:
        if target is None:
            target = os.environ.get("HOLDGATE_TARGET", "").strip() or f"127.0.0.1:{DEFAULT_PORT}"
        scheme, host, port = _split(target.strip())
        loopback = _is_loopback(host)
        tls = scheme == "https" or (not scheme and (ca is not None or not loopback))
        if ca is not None and not tls:
            raise ValueError("`ca` needs TLS, but the target says http://")
        port = port or (443 if tls else 80 if scheme else DEFAULT_PORT)
        address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        return cls(address, tls, loopback, _checked_key(api_key), _read_certificates(ca))

    @property
    def metadata(self) -> tuple[tuple[str, str]]:
        return (("x-api-key", self.key),)

    @property
    def options(self) -> list[tuple[str, int]]:
        return [
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            ("grpc.max_receive_message_length", 16 << 20),
            # Or a new channel would take over the dead connection of the one that it replaces.
            ("grpc.use_local_subchannel_pool", 1),
            ("grpc.enable_http_proxy", int(not self.loopback)),
        ]

    def open_channel(self) -> grpc.Channel:
        target = f"dns:///{self.address}"
        if self.tls:
            return grpc.secure_channel(target, grpc.ssl_channel_credentials(self.ca), self.options)
        return grpc.insecure_channel(target, self.options)


def _split(target: str) -> tuple[str, str, int | None]:
    # No message quotes the target, which may be a key passed in the wrong place.
    if re.match(r"vf_[a-z]{2}_", target):
        raise ValueError("the target looks like an API key: pass the target first, then the key")
    invalid = ValueError("the target must be host:port, http://host:port or https://host:port")
    try:
        url = urlsplit(target if "://" in target else f"//{target}")
        port = url.port
    except ValueError:
        raise invalid from None
    extras = url.path.strip("/") or url.query or url.fragment or re.search(r"[@\s]", target)
    if url.scheme not in ("", "http", "https") or not url.hostname or port == 0 or extras:
        raise invalid
    return url.scheme, url.hostname, port


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _checked_key(api_key: str | None) -> str:
    key = (os.environ.get("HOLDGATE_API_KEY", "") if api_key is None else api_key).strip()
    if not key:
        raise ValueError("no API key: pass `api_key` or set HOLDGATE_API_KEY")
    if not re.fullmatch(r"[!-~]+", key):
        raise ValueError("the API key holds a space or a character that no key has: copy it again")
    return key


def _read_certificates(ca: Certificates | None) -> bytes | None:
    if ca is None:
        return None
    if isinstance(ca, str) and PEM_START in ca:
        return ca.encode()
    pem = ca if isinstance(ca, bytes) else Path(ca).read_bytes()
    if PEM_START.encode() not in pem:
        raise ValueError("`ca` must be PEM certificates, or the path of a file that holds them")
    return pem

import traceback

import pytest

import holdgate

KEY = "vf_ak_s3cret"


@pytest.mark.parametrize(
    ("target", "dialled"),
    [
        (" localhost:1\n", "http://localhost:1"),
        ("LOCALHOST", "http://localhost:50051"),
        ("127.8.0.1:1", "http://127.8.0.1:1"),
        ("[::1]:1", "http://[::1]:1"),
        ("https://localhost:1/", "https://localhost:1"),
        ("gate.example:1", "https://gate.example:1"),
        ("gate.example", "https://gate.example:443"),
        ("HTTP://gate.example", "http://gate.example:80"),
        ("localhost.example:1", "https://localhost.example:1"),
        ("127.0.0.1.example:1", "https://127.0.0.1.example:1"),
    ],
)
def test_tls_unless_loopback_or_http(target, dialled):
    assert repr(holdgate.Client(target, KEY)) == f"Client('{dialled}')"


@pytest.mark.parametrize(
    ("target", "key"),
    [
        *((target, KEY) for target in ("", "ftp://a", "a:b", "a:70000", "a/path", "a b", "[::1")),
        (KEY, "localhost:1"),
        (f"https://{KEY}@gate.example", KEY),
        (f"gate.example:{KEY}", KEY),
        *(("localhost:1", key) for key in (" ", f"{KEY}\nx", f"{KEY}é")),
    ],
)
def test_bad_settings_are_refused_without_showing_the_key(target, key):
    with pytest.raises(ValueError, match=r"target|key") as caught:
        holdgate.Client(target, key)
    assert KEY not in "".join(traceback.format_exception(caught.value))


def test_settings_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("HOLDGATE_TARGET", "")
    monkeypatch.setenv("HOLDGATE_API_KEY", f" {KEY}\r\n")
    client = holdgate.AsyncClient()
    assert repr(client) == "AsyncClient('http://127.0.0.1:50051')"
    assert KEY not in repr(vars(client._connection))
    monkeypatch.delenv("HOLDGATE_API_KEY")
    with pytest.raises(ValueError, match="HOLDGATE_API_KEY"):
        holdgate.Client()

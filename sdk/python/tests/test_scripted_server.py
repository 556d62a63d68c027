"""Answers that the real server does not give on demand, from a loopback stand-in."""

import contextlib
import ipaddress
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta, timezone

import grpc
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from google.rpc import error_details_pb2, status_pb2

import holdgate
from holdgate.gen.v1 import approval_service_pb2 as pb
from holdgate.gen.v1 import approval_service_pb2_grpc as rpc

Code = grpc.StatusCode
DONE = pb.SubmitResponse(approval={"done": True, "status": 3, "execution_result": "7"})


def refusal(code, reason, retry_ms=None):
    status = status_pb2.Status(code=code.value[0])
    status.details.add().Pack(error_details_pb2.ErrorInfo(domain="holdgate", reason=reason))
    if retry_ms:
        status.details.add().Pack(
            error_details_pb2.RetryInfo(retry_delay={"nanos": retry_ms * 10**6})
        )
    return code, status


class Scripted(rpc.ApprovalServiceServicer):
    def __init__(self, answers):
        self.answers, self.requests, self.times = list(answers), [], []

    def Submit(self, request, context):
        self.requests.append(request)
        self.times.append(time.monotonic())
        answer = self.answers.pop(0) if len(self.answers) > 1 else self.answers[0]
        if isinstance(answer, tuple):
            code, status = answer
            context.set_trailing_metadata([("grpc-status-details-bin", status.SerializeToString())])
            context.abort(code, "scripted")
        return answer

    def WatchEvents(self, request, context):
        yield from self.Submit(request, context)


@pytest.fixture
def serve():
    with contextlib.ExitStack() as servers:

        def start(*answers, credentials=None):
            script, server = Scripted(answers), grpc.server(ThreadPoolExecutor(2))
            rpc.add_ApprovalServiceServicer_to_server(script, server)
            if credentials:
                port = server.add_secure_port("127.0.0.1:0", credentials)
            else:
                port = server.add_insecure_port("127.0.0.1:0")
            server.start()
            servers.callback(server.stop, 0)
            return f"127.0.0.1:{port}", script

        yield start


@pytest.mark.parametrize("reason", ["ERROR_REASON_RATE_LIMITED", "ERROR_REASON_TOO_MANY_PENDING"])
def test_a_retry_keeps_its_key_and_is_never_early(serve, connect, reason):
    target, script = serve(refusal(Code.RESOURCE_EXHAUSTED, reason, retry_ms=300), DONE)
    assert connect(target, "key").run("act") == 7
    assert script.requests[0].idempotency_key == script.requests[1].idempotency_key != ""
    assert script.times[1] - script.times[0] >= 0.3


def test_giving_up_hands_over_the_idempotency_key(serve, connect):
    target, script = serve(refusal(Code.UNAVAILABLE, "ERROR_REASON_UNAVAILABLE"))
    with pytest.raises(holdgate.Unavailable) as caught:
        connect(target, "key", retry_for=0.3).submit("act")
    assert len(script.requests) > 1
    assert {request.idempotency_key for request in script.requests} == {
        caught.value.idempotency_key
    }


def test_what_a_later_server_adds_is_tolerated(serve, connect):
    later = pb.SubmitResponse(approval={"done": True, "status": 99})
    target, _ = serve(refusal(Code.ABORTED, "ERROR_REASON_NEW"), later)
    client = connect(target, "key")
    with pytest.raises(holdgate.RequestError) as caught:
        client.run("act")
    assert (caught.value.code, caught.value.reason) == (Code.ABORTED, "ERROR_REASON_NEW")
    with pytest.raises(holdgate.OutcomeUnknown):
        client.run("act")


def test_a_refusal_after_an_unclear_attempt_is_an_unknown_outcome(serve, connect):
    failure = {"reason": "FAILURE_REASON_BACKEND_REFUSED", "may_have_run": True}
    failed = {"done": True, "status": "APPROVAL_STATUS_FAILED", "failure": failure}
    target, _ = serve(pb.SubmitResponse(approval=failed))
    with pytest.raises(holdgate.OutcomeUnknown, match="may have run"):
        connect(target, "key").run("act")


@pytest.mark.parametrize(
    ("status", "error"), [("EXPIRED", holdgate.Expired), ("FAILED", holdgate.Failed)]
)
def test_an_expiry_or_a_failure_names_its_resubmission(serve, connect, status, error):
    ended = {"done": True, "status": f"APPROVAL_STATUS_{status}", "resubmitted_as": "next"}
    target, _ = serve(pb.SubmitResponse(approval=ended))
    with pytest.raises(error, match="resubmitted as next"):
        connect(target, "key").run("act")


def test_a_watch_resumes_from_its_bookmark_and_never_hides_a_gap(serve, connect):
    target, script = serve(
        [pb.WatchEventsResponse(cursor="a"), pb.WatchEventsResponse(cursor="b")],
        refusal(Code.OUT_OF_RANGE, "ERROR_REASON_CURSOR_OUT_OF_RANGE"),
    )
    with pytest.raises(holdgate.CursorOutOfRange):
        list(connect(target, "key").watch(from_start=True))
    assert [(r.cursor, r.from_start) for r in script.requests] == [("", True), ("b", False)]


def self_signed():
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(timezone.utc)
    name = x509.Name.from_rfc4514_string("CN=test")
    hosts = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(
        name, name, key.public_key(), 1, now - timedelta(days=1), now + timedelta(days=1)
    )
    certificate = builder.add_extension(hosts, critical=False).sign(key, hashes.SHA256())
    pem, pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    return key.private_bytes(pem, pkcs8, serialization.NoEncryption()), certificate.public_bytes(
        pem
    )


def test_tls_trusts_a_private_ca_only_when_told_to(serve, connect, tmp_path):
    key, certificate = self_signed()
    (tmp_path / "ca.pem").write_bytes(certificate)
    target, _ = serve(DONE, credentials=grpc.ssl_server_credentials([(key, certificate)]))
    assert connect(f"https://{target}", "key", ca=tmp_path / "ca.pem").run("act") == 7
    with pytest.raises(holdgate.Unavailable):
        connect(f"https://{target}", "key", retry_for=0).run("act")

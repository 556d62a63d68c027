"""The stand-in's scripts, and what every SDK says of each way that an entry can end."""

from __future__ import annotations

from stand_in import Refusal, message

# Two leases span the longest backoff, so a worker that waits for two cannot pass for four.
LEASE_SECONDS = 1

# Values and field numbers from proto/holdgate/v1/approval.proto.
PENDING, EXECUTED, REJECTED, EXPIRED, FAILED, CANCELLED = 1, 3, 4, 5, 6, 7
REFUSED, UNKNOWN, UNREACHABLE = 1, 2, 3
OPERATOR, POLICY = 4, 5
FROM_A_LATER_SERVER = 99
RESULT, RESUBMITTED = (13, "7"), (22, "next")


def entry(status: int, *more: tuple[int, str | bytes]) -> bytes:
    """An answer to Submit or Wait."""
    return message(
        (1, message((1, "a"), (2, "refund"), (3, status), (4, status != PENDING), *more))
    )


def rejection(actor: int, reason: str) -> tuple[int, bytes]:
    return 12, message((1, message((1, actor))), (2, 2), (3, reason))


def failure(reason: int, detail: str = "", may_have_run: bool = False) -> tuple[int, bytes]:
    return 14, message((1, reason), (2, detail), (3, may_have_run))


def cancellation(reason: str, may_have_run: bool = False) -> tuple[int, bytes]:
    return 15, message((2, reason), (3, may_have_run))


ASK = "Do not retry it unless the user asks you to."
CHECK = "It may have run; do not simply retry. Check whether it took effect."
FOLLOW = "Follow that entry, and do not submit it again."
STOP = "Do not retry by other means either; tell the user."

# An entry, its kind of error, and the message that follows "The action refund".
ENDINGS = [
    (
        entry(REJECTED, rejection(OPERATOR, "Too much")),
        "rejected",
        f'was rejected by a reviewer and did not run. Do not retry it. Reason: "Too much". {STOP}',
    ),
    (
        entry(REJECTED, rejection(POLICY, "")),
        "rejected",
        f"was rejected by policy and did not run. Do not retry it. {STOP}",
    ),
    (entry(EXPIRED), "expired", f"expired before anyone approved it, and did not run. {ASK}"),
    (entry(EXPIRED, RESUBMITTED), "expired", f"expired, and was resubmitted as next. {FOLLOW}"),
    (
        entry(CANCELLED, cancellation('A "test"')),
        "cancelled",
        f'was cancelled. Reason: "A "test"". {ASK}',
    ),
    (entry(CANCELLED, cancellation("", may_have_run=True)), "cancelled", f"was cancelled. {CHECK}"),
    (
        entry(FAILED, failure(REFUSED, "No such order")),
        "failed",
        'failed: its backend refused it. Reason: "No such order". Do not retry it unchanged.',
    ),
    (
        entry(FAILED, failure(UNREACHABLE)),
        "failed",
        f"failed: it never reached its backend, and did not run. {ASK}",
    ),
    (
        entry(FAILED, failure(UNKNOWN, "Timed out", may_have_run=True), RESUBMITTED),
        "failed",
        f"failed, and was resubmitted as next. {FOLLOW}",
    ),
    (
        entry(FAILED, failure(UNKNOWN, "Timed out", may_have_run=True)),
        "outcome_unknown",
        f'has an unknown outcome. Reason: "Timed out". {CHECK}',
    ),
    *(
        (unclear, "outcome_unknown", f"has an unknown outcome. {CHECK}")
        for unclear in (
            entry(FAILED, failure(REFUSED, may_have_run=True)),
            entry(FAILED, failure(FROM_A_LATER_SERVER)),
            entry(FROM_A_LATER_SERVER),
        )
    ),
]

NO_ANSWER, MISROUTED = Refusal(14), Refusal(12)
LEASE_LOST = Refusal(9, "LEASE_LOST")
BOOKMARK = message((1, "here"))
LEASE = message((1, LEASE_SECONDS))
CLAIMED = message((1, message((1, "a"), (2, "refund"), (3, "{}"), (6, LEASE))))

PLAYS: dict[str, list[bytes | Refusal]] = {
    "endings": [ending for ending, _, _ in ENDINGS],
    "wait_fails": [entry(PENDING), Refusal(13, "INTERNAL")],
    "wrong_target": [NO_ANSWER],
    "late_entry": [NO_ANSWER, NO_ANSWER, entry(EXECUTED, RESULT)],
    "late_bookmark": [NO_ANSWER, NO_ANSWER, BOOKMARK],
    "rate_limit": [Refusal(8, "RATE_LIMITED"), NO_ANSWER, entry(EXECUTED, RESULT)],
    "outage_after_watch": [BOOKMARK, NO_ANSWER, NO_ANSWER, entry(EXECUTED, RESULT)],
    "outage_after_claim": [CLAIMED, NO_ANSWER],
    "lease_lost": [CLAIMED, MISROUTED, LEASE_LOST],
    "key_revoked": [CLAIMED, Refusal(16, "UNAUTHENTICATED")],
    "guard_lease_lost": [entry(PENDING), CLAIMED, LEASE_LOST],
}

"""Stands in for a person: once both invoices are held, answers the second one first."""

import os

import holdgate


def review(batch: str) -> None:
    with (
        holdgate.Client(api_key=os.environ["HOLDGATE_SECRET_KEY"]) as reviewer,
        reviewer.watch(types="pending_approval", timeout=120) as events,
    ):
        while len(held := _held(reviewer, batch)) < 2:
            next(events)
        print("reviewer: two calls are held; approving Globex", flush=True)
        reviewer.approve(held["Invoice Globex"])
        print("reviewer: rejecting Acme", flush=True)
        reviewer.reject(held["Invoice Acme"], reason="Acme was already invoiced this month")


def _held(reviewer: holdgate.Client, batch: str) -> dict[str, str]:
    entries = reviewer.list(statuses="pending_approval", action="send_invoice")
    return {e.justification: e.approval_id for e in entries if e.labels.get("batch") == batch}

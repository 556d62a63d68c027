"""What the blocking and the asyncio client have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar, overload

from typing_extensions import Unpack

from holdgate._approvals import Approvals
from holdgate._connection import Connection
from holdgate._endpoint import Certificates, Endpoint
from holdgate._guard import Guard, GuardOptions
from holdgate._rpc import Rpc
from holdgate._runtime import Runtime
from holdgate._timing import Seconds, seconds

Function = TypeVar("Function", bound=Callable[..., Any])


class BaseClient:
    _runtime: ClassVar[Runtime]

    def __init__(
        self,
        target: str | None = None,
        api_key: str | None = None,
        *,
        ca: Certificates | None = None,
        retry_for: Seconds = 30,
    ) -> None:
        """Connects on first use.

        Args:
            target: `host:port`, `http://...` or `https://...`; by default `HOLDGATE_TARGET`, or
                127.0.0.1:50051. TLS is used unless it is loopback or says `http://`.
            api_key: By default `HOLDGATE_API_KEY`.
            ca: A private CA's PEM certificates, or their file, in place of the public roots.
            retry_for: How long a call is retried after its first failure.
        """
        self._connection = Connection(Endpoint.resolve(target, api_key, ca))
        self._rpc = Rpc(self._connection, self._runtime, seconds("retry_for", retry_for))
        self._approvals = Approvals(self._rpc)

    def __repr__(self) -> str:
        endpoint = self._connection.endpoint
        return (
            f"{type(self).__name__}('{'https' if endpoint.tls else 'http'}://{endpoint.address}')"
        )

    @overload
    def guard(
        self, function: Function, /, action: str = "", **options: Unpack[GuardOptions]
    ) -> Function: ...

    @overload
    def guard(
        self, action: str = "", **options: Unpack[GuardOptions]
    ) -> Callable[[Function], Function]: ...

    def guard(self, function: Any = "", /, action: str = "", **options: Any) -> Any:  # type: ignore[misc]
        """Makes each call of a plain or async function wait for approval, then run here.

        The function gets the arguments that were approved. It keeps its signature and docstring,
        and raises like `run` if the write is not approved. The action is named after the function
        unless given, and its backend must be `caller`. Inside it, `current_task` tells of a lost
        lease.

        Args:
            exclude: Parameters passed straight through, unseen and unapproved, such as a
                framework's context. A method's `self` always is.
            idempotency_key: Makes a key from the arguments, given by name. A later call with the
                same key, in any process, takes up the same entry.
            justification: Shown to reviewers. Text, or a function of the arguments.
            labels: As for `submit`.
            ttl: As for `submit`.
            timeout: How long to wait for approval. A call that stops waiting cancels its entry,
                unless `idempotency_key` makes it resumable.
            on_held: Called with the entry if it is held, before the wait begins.
            on_pending: Another name for `on_held`.
            on_edited: Called with the entry if a reviewer changed the arguments, before the
                function runs with them.
        """
        if isinstance(function, str):
            return lambda later: Guard(self._rpc, later, action or function, **options).wrapper()
        return Guard(self._rpc, function, action, **options).wrapper()

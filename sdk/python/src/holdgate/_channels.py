"""Channels that add the API key to every call, for use with the generated stubs."""

from __future__ import annotations

from typing import Any

import grpc

from holdgate._endpoint import Endpoint


def open_blocking(endpoint: Endpoint) -> grpc.Channel:
    return grpc.intercept_channel(endpoint.open_channel(), _AddKey(endpoint))


def open_asyncio(endpoint: Endpoint) -> grpc.aio.Channel:
    target, options = f"dns:///{endpoint.address}", endpoint.options
    # grpc.aio files each interceptor under one kind of call only.
    interceptors: list[Any] = [_AddKeyToUnary(endpoint), _AddKeyToStream(endpoint)]
    if endpoint.tls:
        credentials = grpc.ssl_channel_credentials(endpoint.ca)
        return grpc.aio.secure_channel(target, credentials, options, interceptors=interceptors)
    return grpc.aio.insecure_channel(target, options, interceptors=interceptors)


class _KeyHolder:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint

    def _with_key(self, details: Any) -> list[tuple[str, Any]]:
        given = list(details.metadata or ())
        has_own = any(name in ("x-api-key", "authorization") for name, _ in given)
        return given if has_own else [*given, *self._endpoint.metadata]


class _AddKey(_KeyHolder, grpc.UnaryUnaryClientInterceptor, grpc.UnaryStreamClientInterceptor):
    def intercept_unary_unary(
        self, continuation: Any, client_call_details: Any, request: Any
    ) -> Any:
        metadata = self._with_key(client_call_details)
        return continuation(client_call_details._replace(metadata=metadata), request)

    intercept_unary_stream = intercept_unary_unary


class _AsyncKeyHolder(_KeyHolder):
    async def _proceed(self, continuation: Any, client_call_details: Any, request: Any) -> Any:
        metadata = grpc.aio.Metadata(*self._with_key(client_call_details))
        return await continuation(client_call_details._replace(metadata=metadata), request)


class _AddKeyToUnary(_AsyncKeyHolder, grpc.aio.UnaryUnaryClientInterceptor):
    intercept_unary_unary = _AsyncKeyHolder._proceed


class _AddKeyToStream(_AsyncKeyHolder, grpc.aio.UnaryStreamClientInterceptor):
    intercept_unary_stream = _AsyncKeyHolder._proceed

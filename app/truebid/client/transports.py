"""All that differs between the two clients: how to send, read and sleep.

Routes are written once, as coroutines. On the blocking wire they never suspend, so they run with no event loop.
"""

import time
from collections.abc import AsyncGenerator, Awaitable
from typing import Protocol, TypeVar

import anyio
import httpx

T = TypeVar("T")


class Wire(Protocol):
    @property
    def http(self) -> httpx.Client | httpx.AsyncClient: ...

    async def send(self, request: httpx.Request, stream: bool) -> httpx.Response:
        """Only a successful answer is left unread as a stream."""

    def chunks(self, response: httpx.Response) -> AsyncGenerator[bytes, None]:
        """Closes the stream when it is closed itself."""

    async def sleep(self, seconds: float) -> None: ...


class AsyncWire:
    def __init__(self, http: httpx.AsyncClient) -> None:
        self.http = http

    async def send(self, request: httpx.Request, stream: bool) -> httpx.Response:
        response = await self.http.send(request, stream=stream)
        if not response.is_success:
            await response.aread()
        return response

    async def chunks(self, response: httpx.Response) -> AsyncGenerator[bytes, None]:
        try:
            async for chunk in response.aiter_bytes():
                yield chunk
        finally:
            await response.aclose()

    async def sleep(self, seconds: float) -> None:
        await anyio.sleep(seconds)


class BlockingWire:
    def __init__(self, http: httpx.Client) -> None:
        self.http = http

    async def send(self, request: httpx.Request, stream: bool) -> httpx.Response:
        response = self.http.send(request, stream=stream)
        if not response.is_success:
            response.read()
        return response

    async def chunks(self, response: httpx.Response) -> AsyncGenerator[bytes, None]:
        try:
            for chunk in response.iter_bytes():
                yield chunk
        finally:
            response.close()

    async def sleep(self, seconds: float) -> None:
        time.sleep(seconds)


def finish(work: Awaitable[T]) -> T:
    """Runs work that awaits nothing but the blocking wire."""
    try:
        next(work.__await__())
    except StopIteration as done:
        result: T = done.value
        return result
    raise RuntimeError("A route of the blocking client was suspended.")

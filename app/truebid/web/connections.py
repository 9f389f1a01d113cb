"""Uvicorn's HTTP protocol, with bounds on the size of a request's head and on the time that it takes to arrive."""

import asyncio

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from truebid.domain.strict_json import compact

MAX_HEAD_BYTES = 64 * 1024

_PROBLEM = compact(
    {
        "type": "about:blank",
        "title": "Request Header Fields Too Large",
        "status": 431,
        "code": "too_large",
        "detail": f"The request's address and headers are larger than the limit of {MAX_HEAD_BYTES // 1024} KB.",
    }
)
_REFUSAL = (
    "HTTP/1.1 431 Request Header Fields Too Large\r\ncontent-type: application/problem+json\r\n"
    f"content-length: {len(_PROBLEM)}\r\nconnection: close\r\n\r\n{_PROBLEM}"
).encode()


class BoundedProtocol(HttpToolsProtocol):
    head_seconds = 30.0

    _room = MAX_HEAD_BYTES
    """How much more may arrive before the parser must have finished a head or passed on some of a body."""
    _hang_up: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._expect_head()

    def connection_lost(self, exc: Exception | None) -> None:
        self._stop_expecting()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        while data and self._room and not self.transport.is_closing():
            piece, data = data[: self._room], data[self._room :]
            self._room -= len(piece)
            super().data_received(piece)
            if not self._room:
                self._refuse()
        if self._is_idle():
            self._expect_head()

    def on_headers_complete(self) -> None:
        self._room = MAX_HEAD_BYTES
        self._stop_expecting()
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._room = MAX_HEAD_BYTES
        super().on_body(body)

    def _is_idle(self) -> bool:
        return self.cycle is None or self.cycle.response_complete

    def _refuse(self) -> None:
        """Send a refusal, and drop what still arrives. Closing on a client that is sending would lose it the answer."""
        if self._is_idle() and not self.transport.is_closing():
            self.transport.write(_REFUSAL)
            self.transport.write_eof()
        else:
            self.transport.close()

    def _expect_head(self) -> None:
        self._hang_up = self._hang_up or self.loop.call_later(self.head_seconds, self.transport.close)

    def _stop_expecting(self) -> None:
        if self._hang_up:
            self._hang_up.cancel()
            self._hang_up = None

"""Sends a request until it is answered, and reads the answer."""

import json
import random
import secrets
from collections.abc import AsyncGenerator, Mapping
from itertools import count
from typing import Any, Protocol, TypeVar
from urllib.parse import quote

import httpx

from truebid.client.errors import GATEWAY_FAILURES, UnexpectedAnswer, refusal_in
from truebid.client.transports import Wire
from truebid.documents import Model, Page
from truebid.inputs import to_json
from truebid.refusals import Invalid, NotFound, Refusal, Unavailable

M = TypeVar("M", bound=Model)

SLOW = (10, 900, 900, 60)
"""Seconds to connect, read, write and get a connection, for the requests whose time grows with the auction."""

_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)
_LOST = (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError, httpx.ProxyError)
_FIRST_PAUSE, _LONGEST_PAUSE, _LONGEST_RETRY_AFTER = 0.25, 8, 120


class Identified(Protocol):
    @property
    def id(self) -> str: ...


Ref = str | Identified
"""An id, or the document that has it."""


class Requester:
    def __init__(self, wire: Wire, url: str, token: str | None, retries: int) -> None:
        if not url.lower().startswith(("http://", "https://")):
            raise Invalid("Give the server's address, such as http://127.0.0.1:8000.", "url")
        self.url, self.token, self.retries = url.rstrip("/").removesuffix("/v1"), token, retries
        self._wire = wire

    async def _read(self, model: type[M], method: str, path: str, **request: Any) -> M:
        return read_as(model, (await self._send(method, path, **request)).content)

    async def _pages(self, model: type[Page[M]], path: str, **query: object) -> AsyncGenerator[M, None]:
        while True:
            page = await self._read(model, "GET", path, query={"limit": 1000} | query)
            for item in page.items:
                yield item
            if page.next is None:
                return
            query["cursor"] = page.next

    async def _send(
        self,
        method: str,
        path: str,
        *,
        query: Mapping[str, Any] | None = None,
        body: object = None,
        key: str | None = None,
        headers: Mapping[str, str] | None = None,
        repeatable: bool = True,
        stream: bool = False,
        **more: Any,
    ) -> httpx.Response:
        """A request that is not `repeatable` is sent again only if it surely had no effect. `more` is for httpx."""
        headers = dict(headers or {}) | ({"Idempotency-Key": key} if key else {})
        if self.token:
            if not (self.token.isascii() and self.token.strip().isprintable()):
                raise Invalid("A token holds only ASCII letters, digits and punctuation.", "token")
            headers["Authorization"] = f"Bearer {self.token.strip()}"
        if body is not None:
            more["content"], headers["Content-Type"] = to_json(body), "application/json"
        params = {name: each for name, each in (query or {}).items() if each is not None}
        request = self._wire.http.build_request(method, self.url + path, params=params, headers=headers, **more)
        return await self._persist(request, repeatable, stream)

    async def _persist(self, request: httpx.Request, repeatable: bool, stream: bool) -> httpx.Response:
        in_doubt = False  # whether an attempt may have taken effect
        for attempt in count():
            try:
                response = await self._wire.send(request, stream)
            except httpx.RequestError as error:
                refusal: Refusal = Unavailable(f"No answer came from {request.url.netloc.decode()}: {error!r}")
                refusal.__cause__, least = error, 0.0
                passing, in_doubt = isinstance(error, _LOST), in_doubt or not isinstance(error, _NEVER_SENT)
            else:
                if response.is_success or response.status_code == 304:
                    return response
                refusal = refusal_in(response)
                least = (refusal.retry_after or 0) if "retry-after" in response.headers else 0
                if in_doubt and request.method == "DELETE" and _already_gone(request, refusal):
                    return response
                passing = response.status_code in (429, *GATEWAY_FAILURES)
                in_doubt |= response.status_code in GATEWAY_FAILURES
            if not passing or attempt >= self.retries or least > _LONGEST_RETRY_AFTER or (in_doubt and not repeatable):
                break
            await self._wire.sleep(max(least, _pause_after(attempt)))
        raise refusal


def _already_gone(request: httpx.Request, refusal: Refusal) -> bool:
    """With a key the first answer would have come again, so then nothing was there."""
    return isinstance(refusal, NotFound) and "Idempotency-Key" not in request.headers


def _pause_after(attempt: int) -> float:
    """Growing, and at random, so that the clients of a server that comes back do not all call at once."""
    return min(_FIRST_PAUSE * (1 << attempt), _LONGEST_PAUSE) * random.uniform(0.5, 1)


def read_as(model: type[M], content: bytes) -> M:
    try:
        return model.model_validate(json.loads(content))
    except ValueError as error:
        raise UnexpectedAnswer(f"The answer is not Truebid's document {model.__name__}.") from error


def key_or_new(key: str | None) -> str:
    return key or secrets.token_hex(24)


def id_of(thing: Ref) -> str:
    """As one step of a path, which can lead to no other route."""
    text = thing if isinstance(thing, str) else thing.id
    if text in ("", ".", "..", "me") or "/" in text:
        raise NotFound("This is not an id.")
    return quote(text, safe="")


def path_of(auction: Ref, *steps: str) -> str:
    return "/".join(("/v1/auctions", id_of(auction), *steps))


def flags(**switches: bool) -> dict[str, bool]:
    """Those that are on. An older server would refuse one that it does not know, even if it is off."""
    return {name: True for name, on in switches.items() if on}

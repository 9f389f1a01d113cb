"""Posts one message to a webhook, signed as Standard Webhooks specifies."""

import asyncio
import socket
import ssl
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from functools import cache
from http import HTTPStatus
from typing import NamedTuple

import httpx
from standardwebhooks.webhooks import Webhook

from truebid.domain.destinations import is_exempt, is_public, not_public, port_of
from truebid.store.webhooks import DeliveryRow, WebhookRow

PATIENCE = 15
"""Seconds for the whole attempt."""
MOST_AT_ONCE = 200

_CONNECTING_SECONDS = 5
_OVERLOADED = (HTTPStatus.TOO_MANY_REQUESTS, HTTPStatus.BAD_GATEWAY, HTTPStatus.GATEWAY_TIMEOUT)
_LONGEST_RETRY_AFTER = 86_400
# A look-up cannot be cut short, so slow name servers must not be able to use up the threads of other work.
_LOOK_UPS = ThreadPoolExecutor(MOST_AT_ONCE)


class Attempt(NamedTuple):
    failure: str | None
    gone: bool = False
    """The receiver wants no more."""
    overloaded: bool = False
    """The receiver should be sent less for a while."""
    retry_after: float = 0
    """The seconds for which it has asked to be sent nothing."""


async def post(webhook: WebhookRow, delivery: DeliveryRow, exempt_hosts: Collection[str]) -> Attempt:
    """Make one attempt. A failure's text repeats nothing that the receiver sent but its status."""
    url = httpx.URL(webhook.url)
    try:
        async with asyncio.timeout(PATIENCE):
            addresses = await _addresses_of(url)
            if not is_exempt(url, exempt_hosts) and not all(map(is_public, addresses)):
                return Attempt(not_public())
            response = await _send(url, addresses, _headers(url, webhook, delivery), delivery.body)
    except (TimeoutError, httpx.TimeoutException):
        return Attempt("The receiver did not answer in time.")
    except socket.gaierror:
        return Attempt("The host's name was not found.")
    except httpx.ConnectError as error:
        untrusted = "CERTIFICATE_VERIFY_FAILED" in str(error)
        return Attempt("The receiver's certificate is not trusted." if untrusted else "No connection could be made.")
    except (httpx.HTTPError, OSError):
        return Attempt("The connection broke, or the answer was not HTTP.")
    if 200 <= (status := response.status_code) < 300:
        return Attempt(None)
    redirected = " Redirects are not followed." if 300 <= status < 400 else ""
    wait = _seconds_in(response.headers.get("retry-after", ""))
    return Attempt(
        f"The receiver answered {status}.{redirected}", status == HTTPStatus.GONE, status in _OVERLOADED, wait
    )


def _seconds_in(retry_after: str) -> float:
    """Read a Retry-After header, which holds seconds or a date. Anything else counts as none."""
    seconds = 0.0
    if retry_after.isascii() and retry_after.isdigit():
        seconds = float(retry_after)
    else:
        with suppress(ValueError, OverflowError):
            time = parsedate_to_datetime(retry_after)
            seconds = (time.replace(tzinfo=time.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    return max(0, min(seconds, _LONGEST_RETRY_AFTER))


async def _addresses_of(url: httpx.URL) -> list[str]:
    question = (url.raw_host, port_of(url), socket.AF_UNSPEC, socket.SOCK_STREAM)
    found = await asyncio.get_running_loop().run_in_executor(_LOOK_UPS, socket.getaddrinfo, *question)
    return list(dict.fromkeys(str(address[0]) for *_, address in found))


def _headers(url: httpx.URL, webhook: WebhookRow, delivery: DeliveryRow) -> dict[str, str]:
    now, secrets = datetime.now(UTC), [webhook.secret]
    if webhook.previous_secret and now.timestamp() * 10**6 < (webhook.previous_secret_until or 0):
        secrets.append(webhook.previous_secret)
    return {
        "Host": url.netloc.decode(),
        "Content-Type": "application/json",
        "User-Agent": "Truebid",
        "webhook-id": delivery.id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(secret).sign(delivery.id, now, delivery.body) for secret in secrets),
    }


async def _send(url: httpx.URL, addresses: list[str], headers: dict[str, str], body: str) -> httpx.Response:
    """Post to the very addresses that were checked, since a second look-up could give another answer.

    A bare transport follows no redirect and uses no proxy. The answer's body is never read.
    """
    extensions = {"sni_hostname": url.raw_host.decode(), "timeout": {"connect": _CONNECTING_SECONDS}}
    async with httpx.AsyncHTTPTransport(verify=_authorities()) as transport:
        for address in addresses:
            pinned = url.copy_with(host=address)
            request = httpx.Request("POST", pinned, headers=headers, content=body, extensions=extensions)
            try:
                response = await transport.handle_async_request(request)
                break
            except (httpx.ConnectError, httpx.ConnectTimeout):
                if address == addresses[-1]:
                    raise
        await response.aclose()
    return response


@cache
def _authorities() -> ssl.SSLContext:
    return httpx.create_ssl_context()

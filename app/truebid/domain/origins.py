"""Writes hosts and origins from the settings in the one form in which browsers and mail servers use them."""

from contextlib import suppress
from urllib.parse import urlsplit

import httpx

_USUAL_PORTS = {"http": 80, "https": 443}


def ascii_host(host: str) -> str:
    """Return the host in lower case, and an international name as Punycode. Raise `ValueError` if it is no host."""
    try:
        written = httpx.URL(scheme="http", host=host).raw_host.decode()
    except httpx.InvalidURL:
        raise ValueError("This is not a host's name.") from None
    return written.encode("idna").decode().lower()  # which refuses an empty or overlong label, as a look-up would


def origin_of(url: str) -> str | None:
    """Return `scheme://host`, with the port unless it is the usual one; or None if the URL is not just an origin."""
    with suppress(ValueError):
        parts = urlsplit(url)
        more = parts.username or parts.path.strip("/") or parts.query or parts.fragment
        if parts.scheme in _USUAL_PORTS and parts.hostname and parts.port != 0 and not more:
            host = f"[{parts.hostname}]" if ":" in parts.hostname else ascii_host(parts.hostname)
            port = "" if parts.port in (None, _USUAL_PORTS[parts.scheme]) else f":{parts.port}"
            return f"{parts.scheme}://{host}{port}"
    return None

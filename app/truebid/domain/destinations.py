"""Where a webhook may lead. An auctioneer must not be able to make the server call into its own network."""

import re
import socket
from collections.abc import Collection
from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from httpx import URL, InvalidURL

from truebid.refusals import Invalid

LONGEST_URL = 2000

_UNICAST = ip_network("2000::/3")
_TRANSLATED = ip_network("64:ff9b::/96")
# What some releases of Python call global, though it is reserved or is a tunnel to any IPv4 address.
_SPECIAL = tuple(map(ip_network, ("192.0.0.0/24", "192.88.99.0/24", "2001::/23", "2002::/16", "3fff::/20")))


def is_public(address: str) -> bool:
    ip = ip_address(address)
    if isinstance(ip, IPv6Address) and (ip.ipv4_mapped or ip in _TRANSLATED):
        ip = IPv4Address(ip.packed[-4:])
    if isinstance(ip, IPv6Address) and ip not in _UNICAST:
        return False
    return ip.is_global and not ip.is_multicast and not any(ip in network for network in _SPECIAL)


def is_exempt(url: URL, hosts: Collection[str]) -> bool:
    """Return whether the operator has listed the URL's host, alone or with its port."""
    host = url.raw_host.decode()
    spellings = {url.host, host, f"[{host}]"}
    spellings |= {f"{spelling}:{port_of(url)}" for spelling in spellings if ":" not in spelling or "[" in spelling}
    return any(listed.lower() in spellings for listed in hosts)


def port_of(url: URL) -> int:
    return url.port or (443 if url.scheme == "https" else 80)


def checked_url(text: str, exempt_hosts: Collection[str]) -> str:
    """Return a webhook's URL, or refuse one that is plainly wrong. Its addresses are checked at each connection."""
    url = _parsed(text)
    if url.userinfo:
        raise Invalid("Leave out the user and password. Each message is signed with the webhook's secret.", "url")
    if not is_exempt(url, exempt_hosts) and _is_plainly_private(url.raw_host.decode()):
        raise Invalid(not_public(), "url")
    return str(url)


def not_public() -> str:
    return "This host has an address that is not public. The operator can allow it in TRUEBID_WEBHOOK_HOSTS."


def _parsed(text: str) -> URL:
    with suppress(InvalidURL, ValueError):
        url = URL(text)
        host = url.raw_host.decode()
        sound = re.fullmatch(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}\.?|[0-9a-f.]*:[0-9a-f:.]+", host, re.IGNORECASE)
        in_range = url.port is None or 0 < url.port < 2**16
        if url.scheme in ("http", "https") and sound and url.host and in_range and len(str(url)) <= LONGEST_URL:
            return url
    raise Invalid(f"Give an address such as https://example.com/hook, of at most {LONGEST_URL:,} characters.", "url")


def _is_plainly_private(host: str) -> bool:
    host = host.rstrip(".")
    with suppress(OSError):
        host = socket.inet_ntoa(socket.inet_aton(host))  # 2130706433 and 0x7f.1 are addresses too
    try:
        return not is_public(host)
    except ValueError:
        return host.rpartition(".")[2] == "localhost"

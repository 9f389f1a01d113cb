"""Every limit on input. docs/api.md states them for users."""

from math import isqrt

MAX_TICKS = 10**15
MAX_DECIMALS = 9
MAX_UNITS = 10**9
MAX_GOODS = 100_000
MAX_BIDS = 2_000_000
MAX_BIDDERS = 4_000_000
MAX_NAME_LENGTH = 200
MAX_NESTING = 32

MAX_NODES = 2_000
MAX_LINKS = 5_000
MAX_CAPACITY_SPREAD = 10**6

MEGABYTE = 2**20
MAX_BID_BYTES = 1 * MEGABYTE
MAX_TERMS_BYTES = 16 * MEGABYTE
MAX_IMPORT_BYTES = 256 * MEGABYTE


def max_network_bids(nodes: int, links: int) -> int:
    """Pricing reruns the greedy for each winner, so its time grows as bids^2 x the network's size."""
    return min(20_000, isqrt(105 * 10**9 // (nodes + links)))

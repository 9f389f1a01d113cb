"""Every limit on input. docs/api.md states them for users."""

MAX_TICKS = 10**15
MAX_DECIMALS = 9
MAX_UNITS = 10**9
MAX_TOTAL_UNITS = 10**14
MAX_GOODS = 100_000
MAX_BIDS = 2_000_000
MAX_BIDDERS = 4_000_000
MAX_OFFERS_IN_BID = 10_000
MAX_OFFERS = 100_000
MAX_AWARD_RULES = 5_000
MAX_LIMITS_IN_BID = 1_000
MAX_DISCOUNTS_IN_BID = 20
MAX_TAGS = 20
MAX_SCENARIOS = 20
MAX_SCENARIO_BIDS = 100_000
MAX_REVISIONS = 10_000
MAX_NAME_LENGTH = 200
MAX_TEXT_LENGTH = 10_000
MAX_NESTING = 32
MOST_ERRORS = 20

MAX_NODES = 2_000
MAX_LINKS = 5_000
MAX_CAPACITY_SPREAD = 10**6

MEGABYTE = 2**20
MAX_BID_BYTES = 1 * MEGABYTE
MAX_TERMS_BYTES = 16 * MEGABYTE
MAX_IMPORT_BYTES = 256 * MEGABYTE


def max_network_bids(nodes: int, links: int) -> int:
    """What a congested mesh clears in minutes. Each winner takes a rerun, and larger networks reroute more."""
    return min(15_000, max(2_000, 7_100_000 // (nodes + links)))

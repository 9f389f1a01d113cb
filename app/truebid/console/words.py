"""The terms of an auction in plain words."""

import re

RULES = {
    "auto": ("Automatic", "Truebid picks the rule with the best guarantee for these terms. Right for most auctions."),
    "greedy-1": ("By share of the supply", "An offer is weighed against how much of each good's supply it takes."),
    "greedy-2": ("By units", "An offer is weighed against how many units it takes, whatever they are."),
    "greedy-3": ("By number of goods", "An offer is divided by its number of different goods. Suits small bundles."),
    "reference-price": (
        "By reference prices",
        "An offer is compared with the bundle's cost at prices that you fix. Suits a market that recurs.",
    ),
}
DISCLOSURES = {
    "summary": ("Their outcome and the totals", "With the certificate. Bidders see no other bidder's name or bid."),
    "own": ("Only their own outcome", "A loser is not told what offer would have won."),
    "full": ("Every bid, without names", "Each bidder can then check the whole auction."),
}
STATUSES = {"draft": "Draft", "open": "Open", "closing": "Clearing", "closed": "Closed", "cancelled": "Cancelled"}

_CONTROLS = {
    "skip-invalid": 'the option "Skip invalid bids"',
    "exclusive": 'the option "Exclusive"',
    "decimal-mark": 'the option "Decimal mark"',
    "encoding": 'the option "Encoding"',
    "sheet": 'the option "Sheet with the bids"',
    "capacity": 'the option "SNDlib link capacity"',
    "goods": "a second file",
}
_OPTION = re.compile(rf"--({'|'.join(_CONTROLS)})( \. or --decimal-mark)?( ,)?( \(or \w+=[^()]*\))?")


def for_the_form(message: str) -> str:
    """A reader's message, naming the upload form's controls instead of the command line's options."""
    return _OPTION.sub(lambda option: _CONTROLS[option[1]], message)

"""The terms of an auction, and the remedies of a refusal, in the console's words."""

from decimal import Decimal
from typing import NamedTuple

from truebid.domain.rules import Payments, promise
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.sheets.model import BID_ROLES, TERM_ROLES, Role, parse_columns
from truebid.refusals import Refusal, Remedy, remedy_of, worded


class Choice(NamedTuple):
    caption: str
    hint: str


class Vocabulary(NamedTuple):
    """The words that differ between an auction that sells and a tender. A template has them as `say`."""

    buying: bool
    auction: str
    bidder: str
    value: str
    """What an offer states."""
    reserve: str
    supply: str
    goods: str
    """The heading of the list of goods."""
    sold: str
    pays: str
    """What a winner does, before an amount."""
    you_pay: str
    seller: str
    surplus: str
    good: str = "good"


SALE = Vocabulary(
    buying=False,
    auction="auction",
    bidder="bidder",
    value="offer",
    reserve="reserve",
    supply="supply",
    goods="for sale",
    sold="sold",
    pays="pays",
    you_pay="pay",
    seller="seller",
    surplus="surplus",
)
TENDER = Vocabulary(
    buying=True,
    auction="tender",
    bidder="supplier",
    value="cost",
    reserve="ceiling",
    supply="units wanted",
    goods="wanted",
    sold="bought",
    pays="is paid",
    you_pay="are paid",
    seller="buyer",
    surplus="savings",
    good="lot",
)

RULES = {
    "auto": Choice(
        "Greedy",
        "Each bidder names one bundle, and any number of bids clear at once, though not always in the best way.",
    ),
    "optimal": Choice(
        "Optimal",
        "Bidders can offer for this or that, and the best allocation wins, but it may raise less and take long.",
    ),
    "greedy-1": Choice(
        "Greedy, by share of the supply", "An offer is weighed against how much of each good's supply it takes."
    ),
    "greedy-2": Choice("Greedy, by units", "An offer is weighed against how many units it takes, whatever they are."),
    "greedy-3": Choice("Greedy, by number of goods", "An offer is divided by its number of different goods."),
    "reference-price": Choice(
        "Greedy, by reference prices", "An offer is compared with its bundle's cost at prices fixed beforehand."
    ),
}
PER_UNIT = "per-unit"
"""The console's name for `reference-price` with a price of 1 for every good."""

WHAT_BIDDERS_OFFER = {
    "auto": Choice(
        "One price for the goods that they want, all or nothing",
        "The result comes at once, for any number of bids. It may not be the very best, and you are told how near "
        "it is. This is the greedy rule.",
    ),
    PER_UNIT: Choice(
        "The same, ranked by price per unit",
        "For large supplies of like units, such as hours. The first answer favours large orders and can shut out "
        "small ones; this one does not, but has no guarantee for the worst case.",
    ),
    "optimal": Choice(
        "Several offers: this or that, or a price for each unit",
        "The best combination wins, and you can set rules on the award. It can raise less, and with thousands of "
        "offers it can take minutes or give up. This is the optimal rule.",
    ),
}
"""The answers to the question that chooses the rule."""

STATUSES = {
    "draft": "Draft",
    "open": "Open",
    "sealed": "Awaiting keys",
    "closing": "Clearing",
    "closed": "Closed",
    "cancelled": "Cancelled",
}
DIRECTIONS = {"sell": "Selling", "buy": "Buying, by tender"}
DECIMAL_MARKS = {".": "Point: 1,500.25", ",": "Comma: 1.500,25"}

_ROLES = TERM_ROLES | BID_ROLES
_CONTROLS = {
    "as_shown": "Take numbers as shown",
    "skip_invalid": "Skip invalid bids",
    "exclusive": "Exclusive",
    "replace": "Replace imported bids",
    "remove_missing": "Remove them",
    "zero": "A price of 0 is",
    "bidder": "All of it is from",
    "decimal_mark": "Decimal mark",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "capacity": "SNDlib link capacity",
    "rule": "Rule",
    "direction": "Selling or buying",
    "decimals": "Decimal places",
    "currency": "Currency",
}


def vocabulary(terms: Document | None) -> Vocabulary:
    return TENDER if terms and terms.get("direction") == "buy" else SALE


def ranks_per_unit(terms: Document) -> bool:
    return terms.get("rule") == "reference-price" and all(
        Decimal(good["reference_price"]) == 1 for good in terms["goods"]
    )


def rule_caption(terms: Document) -> str:
    return "Greedy, by price per unit" if ranks_per_unit(terms) else RULES[terms["rule"]].caption


def ways_of_paying(say: Vocabulary = SALE) -> dict[str, Choice]:
    """Each choice of payments, with what follows from it for the auctioneer."""
    terms = {"rule": "optimal", "direction": "buy" if say.buying else "sell"}
    promises = {str(payments): promise(terms | {"payments": payments}) for payments in Payments}
    return {payments: Choice(each.name, each.for_auctioneer) for payments, each in promises.items()}


def disclosures(say: Vocabulary = SALE) -> dict[str, Choice]:
    """What each level shows a bidder after the close, and what can be worked out from that."""
    return {
        "own": Choice(
            "Only their own outcome",
            f"No totals, and a loser is not told what would have won. A payment that is set by other "
            f"{say.bidder}s' {say.value}s can still reveal one.",
        ),
        "summary": Choice(
            "Their outcome and the totals",
            f"No names, but the figures can reveal other {say.bidder}s' {say.value}s: with one winner, the total is "
            f"its {say.value}, and what a loser would have needed tells of a winner's.",
        ),
        "full": Choice(
            "Every bid, without names",
            f"Each {say.bidder} can check the whole {say.auction}, and may well recognise a rival by what it bid for.",
        ),
    }


def remark(text: str) -> str:
    """A note or a warning, with its remedy named as a control of the form."""
    return worded(text, remedy_of(text), _as_control)


def reason(refusal: Refusal) -> str:
    return worded(refusal.reason, refusal.remedy, _as_control)


def _as_control(remedy: Remedy) -> str:
    if remedy.option == "goods":
        return "choose a second file, with the goods"
    if remedy.option == "column":
        roles = parse_columns([remedy.value]) if isinstance(remedy.value, str) else {}
        choices = [f'"{_ROLES[Role(role)]}" above {quoted(heading)}' for heading, role in roles.items()]
        return f"choose {' and '.join(choices) or 'a role above each column'}"
    if remedy.option == "row":
        return f"say what it is beside row {str(remedy.value).partition('=')[0]}"
    if remedy.option == "leave_out":
        return f'add {remedy.value or "its number"} to "Rows to leave out"'
    control = _CONTROLS.get(remedy.option, remedy.option.replace("_", " ").capitalize())
    if remedy.value is True:
        return f'tick "{control}"'
    captions = {name: choice.caption for name, choice in RULES.items()} | DIRECTIONS | DECIMAL_MARKS
    captions |= {"none": "No offer", "free": "An offer, free of charge"}
    return f'set "{control}"' + (f' to "{captions.get(remedy.value, remedy.value)}"' if remedy.value else "")

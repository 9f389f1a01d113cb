"""What became of one bid, as a document and as a sentence."""

from collections.abc import Sequence
from typing import NamedTuple

from truebid.domain.catalog import Catalog
from truebid.domain.money import for_people
from truebid.domain.receipts import PlacedBid, bid_document
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.mechanism.markets import NOBODY


class Verdict(NamedTuple):
    """The mechanism's decision on a bid. `contested` is the resource that set the critical value, or NOBODY."""

    won: bool
    critical_value: int
    contested: int
    path: Sequence[int] | None


class Outcome(NamedTuple):
    bidder: str | None
    bid: PlacedBid
    imported: bool
    token_replacements: int
    verdict: Verdict


def outcome_document(catalog: Catalog, outcome: Outcome) -> Document:
    verdict = outcome.verdict
    return {
        "bidder": outcome.bidder,
        **bid_document(catalog, outcome.bid),
        "imported": outcome.imported,
        "token_replacements": outcome.token_replacements,
        "won": verdict.won,
        "payment": catalog.money(verdict.critical_value if verdict.won else 0),
        "critical_value": catalog.money(verdict.critical_value),
        **catalog.route(verdict.path),
    }


def explained_outcome(catalog: Catalog, outcome: Outcome, withhold_amount: bool = False) -> Document:
    """The outcome with its `explanation`. A loser's critical value tells of a winner's offer, so it can be withheld."""
    document = outcome_document(catalog, outcome)
    if withhold_amount and not outcome.verdict.won:
        document["critical_value"] = None
    document["explanation"] = explain(catalog, outcome.bid.value, outcome.verdict, withhold_amount)
    return document


def explain(catalog: Catalog, value: int, verdict: Verdict, withhold_amount: bool = False) -> str:
    """One sentence on why the bid won or lost. It names no other bidder."""
    critical = for_people(catalog.money(verdict.critical_value), catalog.terms.currency)
    if not verdict.won:
        lost = f"Lost because {catalog.shortage(verdict.contested)}"
        if withhold_amount:
            return f"{lost}."
        tie = ", to an earlier bid of equal rank" if value == verdict.critical_value else ""
        return f"{lost}{tie}; any offer above {critical} would have won."
    if verdict.contested != NOBODY:
        kind, name, _ = catalog.resources[verdict.contested]
        contested = quoted(name) if kind == "good" else f"{kind} {quoted(name)}"
        return f"Won and pays {critical}, the least offer that keeps up with a competing bid for {contested}."
    if verdict.critical_value:
        return f"Won and pays the reserve of {critical}, because no competing bid called for more."
    return "Won and pays nothing, because no other bid would have shut it out."

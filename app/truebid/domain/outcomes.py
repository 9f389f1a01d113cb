"""What became of one bid, as a document and as a sentence."""

from collections.abc import Sequence
from typing import NamedTuple

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.domain.money import for_people, to_ticks
from truebid.domain.offers import offers_of
from truebid.domain.receipts import PlacedBid, bid_document
from truebid.domain.strict_json import Document
from truebid.domain.values import counted, quoted
from truebid.mechanism.markets import NOBODY

FALLBACK = "greedy"
_OFFERS_NAMED, _LONGEST_BUNDLE = 3, 100


class Verdict(NamedTuple):
    """The mechanism's decision on a bid. `contested` is the resource that set the critical value, or NOBODY."""

    won: bool
    critical_value: int
    """Under `optimal`, the payment."""
    contested: int
    path: Sequence[int] | None
    awarded: Sequence[int] = ()
    """Under `optimal`, the positions of the winning offers."""
    fallback: bool = False


class Outcome(NamedTuple):
    bidder: str | None
    bid: PlacedBid
    imported: bool
    token_replacements: int
    verdict: Verdict


def outcome_document(catalog: Catalog, outcome: Outcome) -> Document:
    verdict = outcome.verdict
    document = {
        "bidder": outcome.bidder,
        **bid_document(catalog, outcome.bid),
        "imported": outcome.imported,
        "token_replacements": outcome.token_replacements,
        "won": verdict.won,
        "payment": catalog.money(verdict.critical_value if verdict.won else 0),
        "critical_value": catalog.money(verdict.critical_value),
        **catalog.route(verdict.path),
    }
    if isinstance(catalog, OffersCatalog):
        if not verdict.won or catalog.offers_in(outcome.bid.ask) > 1:
            document["critical_value"] = None
        document["awarded"] = list(verdict.awarded)
        if verdict.fallback:
            document["fallback"] = FALLBACK
    return document


def awarded_offers(outcome: Document) -> list[Document]:
    """The winning offers of an outcome for goods, under any rule."""
    offers = offers_of(outcome)
    return [offers[position] for position in outcome.get("awarded", [0] if outcome["won"] else [])]


def awarded_value(catalog: Catalog, outcome: Document) -> str:
    """What the bidder offered, or in a tender asked, for all that it won."""
    return catalog.money(sum(to_ticks(offer["value"], catalog.terms.decimals) for offer in awarded_offers(outcome)))


def explained_outcome(catalog: Catalog, outcome: Outcome, withhold_amount: bool = False) -> Document:
    """The outcome with its `explanation`. A loser's critical value tells of a winner's offer, so it can be withheld."""
    document = outcome_document(catalog, outcome)
    if withhold_amount and not outcome.verdict.won:
        document["critical_value"] = None
    document["explanation"] = explain_bid(
        catalog, Bid(outcome.bid.ask, outcome.bid.value), outcome.verdict, withhold_amount
    )
    return document


def explain_bid(catalog: Catalog, bid: Bid, verdict: Verdict, withhold_amount: bool = False) -> str:
    """Under `optimal` it tells no amount but those that follow from the bid, the terms and the payment."""
    if not isinstance(catalog, OffersCatalog):
        return explain(catalog, bid.value, verdict, withhold_amount)
    sentence = _explain_award(catalog, bid, verdict) if verdict.won else _explain_loss(catalog, bid, verdict)
    if verdict.fallback:
        return f"{sentence} The best allocation was not found in time, so the greedy fallback decided."
    return sentence


def _explain_loss(catalog: OffersCatalog, bid: Bid, verdict: Verdict) -> str:
    it = "it" if catalog.offers_in(bid.ask) == 1 else "any of its offers"
    if verdict.fallback:
        return f"Lost because offers of at least equal rank left no room for {it}."
    if catalog.terms.tender:
        return f"Lost because the award that saves most leaves no room for {it}."
    return f"Lost because the best allocation leaves no room for {it}."


def _explain_award(catalog: OffersCatalog, bid: Bid, verdict: Verdict) -> str:
    def amount(ticks: int) -> str:
        return for_people(catalog.money(ticks), catalog.terms.currency)

    offers, payment = catalog.offers(bid), verdict.critical_value
    won = [offers[position] for position in verdict.awarded]
    value, reserve = sum(offer.value for offer in won), sum(map(catalog.reserve_of, won))
    what = _awarded_in_words(catalog, bid, verdict.awarded)
    if catalog.terms.tender:
        start = f"Won {what} at a cost of {amount(value)}, and is paid"
        if payment == reserve:
            return f"{start} the ceiling of {amount(reserve)}, because it displaces no other offer's savings."
        why = "needed to match competing offers" if verdict.fallback else "that it displaces from other suppliers"
        less = f"less {amount(reserve - payment)} of savings {why}"
        return f"{start} {amount(payment)}: the ceiling of {amount(reserve)}, {less}."
    start = f"Won {what}, for which it offered {amount(value)}, and pays"
    if payment == reserve:
        least = f"the reserve of {amount(reserve)}" if reserve else "nothing"
        return f"{start} {least}, because no competing bid called for more."
    why = "it needed to match competing offers" if verdict.fallback else "other bids lose by making room for it"
    if reserve:
        plus = f"plus the {amount(payment - reserve)} that {why}"
        return f"{start} {amount(payment)}: the reserve of {amount(reserve)}, {plus}."
    return f"{start} {amount(payment)}, which is what {why}."


def _awarded_in_words(catalog: OffersCatalog, bid: Bid, awarded: Sequence[int]) -> str:
    offers = offers_of(catalog.document(bid))
    bundles = [catalog.in_words(offers[position]) for position in awarded[:_OFFERS_NAMED]]
    if len(awarded) > _OFFERS_NAMED or max(map(len, bundles)) > _LONGEST_BUNDLE:
        return "its bundle" if len(offers) == 1 else f"{len(awarded):,} of its {counted(len(offers), 'offer')}"
    if len(offers) == 1:
        return bundles[0]
    return " and ".join(f"offer {position + 1} ({bundle})" for position, bundle in zip(awarded, bundles, strict=True))


def explain(catalog: Catalog, value: int, verdict: Verdict, withhold_amount: bool = False) -> str:
    """One sentence on why the bid won or lost under a greedy rule. It names no other bidder."""
    critical = for_people(catalog.money(verdict.critical_value), catalog.terms.currency)
    if withhold_amount and not verdict.won:
        return f"Lost because {catalog.shortage(verdict.contested)}."
    return reason(catalog, verdict.won, value, verdict.critical_value, verdict.contested, critical)


def reason(catalog: Catalog, won: int, value: int, critical_value: int, contested: int, critical: str) -> str:
    """The sentence of `explain`, given the critical value as people read it."""
    if not won:
        tie = ", to an earlier bid of equal rank" if value == critical_value else ""
        return f"Lost because {catalog.shortage(contested)}{tie}; any offer above {critical} would have won."
    if contested != NOBODY:
        kind, name, _ = catalog.resources[contested]
        what = quoted(name) if kind == "good" else f"{kind} {quoted(name)}"
        return f"Won and pays {critical}, the least offer that keeps up with a competing bid for {what}."
    if critical_value:
        return f"Won and pays the reserve of {critical}, because no competing bid called for more."
    return "Won and pays nothing, because no other bid would have shut it out."

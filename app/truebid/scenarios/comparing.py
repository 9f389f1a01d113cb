"""Clears the real bids under a scenario's terms, and sets the result beside the real one."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import MAX_PREC, Decimal, localcontext

from truebid.documents.scenarios import ComparedResult, ComparedWinner, Difference, Move, Scenario
from truebid.domain.awards import Effort, decide
from truebid.domain.catalog import Bid, Catalog, GoodsCatalog
from truebid.domain.offers import CONDITION_FIELDS, VOLUME_FIELDS, offers_of
from truebid.domain.outcomes import award_lines
from truebid.domain.strict_json import Document
from truebid.domain.values import quoted
from truebid.formats.checking import AuctionFile
from truebid.formats.records import bids_of
from truebid.mechanism.markets import Progress, no_progress
from truebid.offline import ClearedFile
from truebid.refusals import AboveReserve, BelowReserve, ExceedsSupply, Invalid, NoRoute, Refusal, Unavailable
from truebid.scenarios.changes import Changes, changed_catalog, name_of

CAUTION = (
    "A scenario is no result, and binds nobody. It uses the same bids, "
    "and bidders might have bid otherwise under other terms."
)

_OUT_OF_REACH = (AboveReserve, BelowReserve, ExceedsSupply, NoRoute)
"""How a changed reserve or supply refuses an offer."""


def run(
    file: AuctionFile, real: ComparedResult, changes: Changes, solver_seconds: float, progress: Progress = no_progress
) -> Scenario:
    """Work out one scenario. Faulty changes are refused. Bids that do not suit them, or a long search, fail it."""
    catalog = changed_catalog(file.catalog, changes)
    absent = {bidder for name in changes.without for bidder in bids_of(file, name)}
    name, asked = name_of(file.catalog, changes), changes.document()
    try:
        changed, left_out = _under(catalog, file.without(absent))
        clearing = decide(catalog, changed.asks, changed.values, Effort(0, solver_seconds), progress)
    except Unavailable:
        raise
    except Refusal as refusal:
        return Scenario(name=name, changes=asked, status="failed", failure=refusal.reason)
    result = result_of_file(ClearedFile(changed, clearing), left_out)
    return Scenario(name=name, changes=asked, status="done", result=result, difference=difference(real, result))


def _under(catalog: Catalog, file: AuctionFile) -> tuple[AuctionFile, int]:
    """Return the bids that the other terms would have taken, and the number of offers that they would have refused."""
    changed, left_out = AuctionFile(file.format, catalog, [], []), 0
    for bidder, bid in zip(file.bidders, map(Bid, file.asks, file.values), strict=True):
        document = file.catalog.document(bid)
        if not catalog.terms.traits.takes_offers and not catalog.terms.network:
            document = _as_one_bundle(document, bidder)
        if "offers" in document and not _is_within_reach(catalog, document):
            offers = [offer for offer in document["offers"] if _is_within_reach(catalog, {"offers": [offer]})]
            left_out += len(document["offers"]) - len(offers)
            if not offers:
                continue
            document["offers"] = offers
        try:
            ask, value = catalog.check(document, choices=True)
        except _OUT_OF_REACH:
            left_out += 1
            continue
        changed.bidders.append(bidder)
        changed.asks.append(ask)
        changed.values.append(value)
    return changed, left_out


def _is_within_reach(catalog: Catalog, bid: Document) -> bool:
    try:
        catalog.check(bid, choices=True)
    except _OUT_OF_REACH:
        return False
    return True


def _as_one_bundle(bid: Document, bidder: str) -> Document:
    offer, *others = offers_of(bid)
    if others or {*bid, *offer} & ({*VOLUME_FIELDS, *CONDITION_FIELDS} - {"tags"}):
        raise Invalid(f"Only the rule optimal takes the several offers, volumes or limits of {quoted(bidder)}.")
    return {"bundle": offer["bundle"], "value": offer["value"]}


def result_of_file(cleared: ClearedFile, offers_left_out: int = 0) -> ComparedResult:
    return result_of(cleared.file.catalog, cleared.outcomes(), offers_left_out)


def result_of(catalog: Catalog, outcomes: Iterable[Document], offers_left_out: int = 0) -> ComparedResult:
    """Sum up an auction's outcomes, given as its record lists them."""
    winners, taken = [], Counter[str]()
    if isinstance(catalog, GoodsCatalog):
        supplies = {good.name: good.supply for good in catalog.for_sale}
    else:
        supplies = {link.name: link.supply or 0 for link in catalog.resources if link.kind == "link"}
    for outcome in (each for each in outcomes if each["won"]):
        if isinstance(catalog, GoodsCatalog):
            goods, lines = Counter[str](), award_lines(catalog, outcome)
            for line in lines:
                goods.update({good: units * line.times for good, units in line.bundle.items() if good in supplies})
            taken.update(goods)
            value = catalog.money(sum(line.value for line in lines))
        else:
            goods, value = Counter({f"{outcome['source']} to {outcome['target']}": outcome["demand"]}), outcome["value"]
            taken.update(dict.fromkeys(outcome["path"], outcome["demand"]))
        winners.append(
            ComparedWinner(bidder=outcome["bidder"], goods=goods, value=Decimal(value), payment=outcome["payment"])
        )
    zero = Decimal(catalog.money(0))
    return ComparedResult(
        paid=_sum([zero, *(winner.payment for winner in winners)]),
        value=_sum([zero, *(winner.value for winner in winners)]),
        winners=winners,
        left={name: supply - taken[name] for name, supply in supplies.items() if supply > taken[name]},
        offers_left_out=offers_left_out,
    )


def difference(real: ComparedResult, other: ComparedResult) -> Difference:
    before, after = dict(_units(real)), dict(_units(other))
    return Difference(
        paid=_sum([other.paid, real.paid.copy_negate()]),
        value=_sum([other.value, real.value.copy_negate()]),
        units=sum(after.values()) - sum(before.values()),
        moves=[
            Move(bidder=key[0], good=key[1], real=before.get(key, 0), scenario=after.get(key, 0))
            for key in sorted(before.keys() | after.keys())
            if before.get(key) != after.get(key)
        ],
    )


def _units(result: ComparedResult) -> Iterator[tuple[tuple[str, str], int]]:
    return (((winner.bidder, good), units) for winner in result.winners for good, units in winner.goods.items())


def _sum(amounts: list[Decimal]) -> Decimal:
    """Add exactly, however many digits that takes."""
    with localcontext(prec=MAX_PREC):
        return sum(amounts, Decimal(0))

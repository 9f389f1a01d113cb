"""A record as tables, for spreadsheets."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain

from truebid.domain.allotments import Allotter
from truebid.domain.award_words import conditions_in_words
from truebid.domain.catalog import Catalog
from truebid.domain.offers import offers_of
from truebid.domain.outcomes import times_awarded
from truebid.domain.record import Record, efficiency_in_words
from truebid.domain.result_words import headline, savings
from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document
from truebid.formats.award_tables import FACTS, AwardSheet
from truebid.formats.table_files import Column, Rows, Table, Value, text_column

_REASONS = (text_column("Explanation", 42), text_column("Receipt", 27))
_CERTIFIED = Column("Certificate price", 20)


def all_tables(catalog: Catalog, record: Record) -> Iterator[Table]:
    """Yield the sheets of a result's workbook. Where bids list offers, the award by lot and by bidder is among them."""
    if takes_offers := catalog.terms.traits.takes_offers:
        record = replace(record, outcomes=list(record.outcomes))
    yield Table("Summary", FACTS, _summary(catalog, record))
    yield outcomes_table(catalog, record)
    if takes_offers:
        yield from AwardSheet(catalog).of_outcomes(record.outcomes)
    if network := record.auction.get("network"):
        load = (Column("Capacity"), Column("Load"), _CERTIFIED)
        ends = (text_column("Source", 18), text_column("Target", 18))
        yield Table("Links", (text_column("Link", 26), *ends, *load), _links(network, record))
        if record.result["node_sold"]:
            yield Table("Nodes", (text_column("Node", 26), *load), _nodes(network, record))
    else:
        yield _goods(catalog, record)
    yield Table("Certificate", FACTS, _certificate(record))


def outcomes_table(catalog: Catalog, record: Record) -> Table:
    """Return a row for each bid, or for each offer where bids list offers. The winning rows add up to the totals."""
    bidder, value = ("Supplier", "Cost") if catalog.terms.tender else ("Bidder", "Value")
    who, verdict = (
        text_column(bidder, 20),
        (Column(value), text_column("Won", 7), Column("Payment"), Column("Critical value", 16)),
    )
    if catalog.terms.network:
        ask = (text_column("Source", 14), text_column("Target", 14), Column("Demand", 11))
        return Table(
            "Outcomes", (who, *ask, *verdict, text_column("Path", 26), *_REASONS), map(_routed, record.outcomes)
        )
    if catalog.terms.traits.takes_offers:
        return _offers_table(catalog, list(record.outcomes), who, verdict)
    bundles = ((each["bidder"], catalog.in_words(each), *_verdict(each), *_reasons(each)) for each in record.outcomes)
    return Table("Outcomes", (who, text_column("Bundle", 24), *verdict, *_REASONS), bundles)


def _verdict(outcome: Document) -> Sequence[Value]:
    won = "yes" if outcome["won"] else "no"
    return Decimal(outcome["value"]), won, Decimal(outcome["payment"]), _money(outcome["critical_value"])


def _reasons(outcome: Document) -> Sequence[Value]:
    return outcome["explanation"], outcome["receipt"]


def _routed(outcome: Document) -> Sequence[Value]:
    ask = outcome["source"], outcome["target"], outcome["demand"]
    return outcome["bidder"], *ask, *_verdict(outcome), "; ".join(outcome["path"] or ()), *_reasons(outcome)


def _offers_table(catalog: Catalog, outcomes: list[Document], who: Column, verdict: Sequence[Column]) -> Table:
    """Return a row for each offer. Columns for volumes and conditions are there only if some bid has them."""
    value, won, payment, critical_value = verdict
    volumes = any("up_to" in offer for outcome in outcomes for offer in offers_of(outcome))
    conditions = any("limits" in outcome or "discounts" in outcome for outcome in outcomes)
    columns = {
        "bidder": who,
        "bundle": text_column("Bundle", 24),
        "group": text_column("Group", 11),
        "value": value,
        "at_least": Column("At least", 12) if volumes else None,
        "up_to": Column("Up to", 12) if volumes else None,
        "won": won,
        "times": Column("Times won", 14) if volumes else None,
        "awarded": Column(f"{value.heading} won", 18) if volumes or conditions else None,
        "payment": payment,
        "critical_value": critical_value,
        "conditions": text_column("Limits and discounts", 36) if conditions else None,
        "explanation": _REASONS[0],
        "receipt": _REASONS[1],
    }
    shown, allot = {name: column for name, column in columns.items() if column}, Allotter(catalog)
    rows = chain.from_iterable(_offers(catalog, allot, outcome) for outcome in outcomes)
    return Table("Outcomes", list(shown.values()), ([cells.get(name) for name in shown] for cells in rows))


def _offers(catalog: Catalog, allot: Allotter, outcome: Document) -> Iterator[dict[str, Value]]:
    """Yield the cells of each offer. A winner's payment is split over its winning offers, as on the award sheet.

    What concerns the whole bid is on its first winning row, or on its first row if it lost.
    """
    times, values, payments = times_awarded(outcome), Counter[int](), Counter[int]()
    for part in allot(outcome) if outcome["won"] else ():
        values[part.offer] += part.value
        payments[part.offer] += part.payment
    whole_bid = {
        "critical_value": _money(outcome["critical_value"]),
        "conditions": " ".join(conditions_in_words(catalog.terms, outcome)) or None,
        "explanation": outcome["explanation"],
        "receipt": outcome["receipt"],
    }
    leading = min(times, default=0)
    for place, offer in enumerate(offers_of(outcome)):
        yield {
            "bidder": outcome["bidder"],
            "bundle": catalog.in_words(offer),
            "group": offer["group"],
            "value": Decimal(offer["value"]),
            "at_least": offer.get("at_least"),
            "up_to": offer.get("up_to"),
            "won": "yes" if place in times else "no",
            "times": times.get(place, 0),
            "awarded": Decimal(catalog.money(values[place])),
            "payment": Decimal(catalog.money(payments[place])),
            **(whole_bid if place == leading else {}),
        }


def _summary(catalog: Catalog, record: Record) -> Rows:
    auction, result, tender = record.auction, record.result, catalog.terms.tender
    fallback = "No allocation was proved the best in time, so the greedy rule decided."
    surplus = "Savings at cost" if tender else "Surplus"
    handicapped = bool(catalog.terms.award_rules and catalog.terms.award_rules.handicaps)
    rows = {
        "Title": auction["title"],
        "Result": headline(catalog.terms, result),
        "Auction": auction["id"],
        "Buyer" if tender else "Seller": auction.get("seller"),
        "Contact": auction.get("contact"),
        "Description": auction.get("description"),
        "Rule": auction["rule"],
        "Payments": catalog.terms.promise.name if catalog.terms.payments is not Payments.VCG else None,
        "Fallback": fallback if "fallback" in result else None,
        "Currency": auction["currency"],
        "Bids": result["bids"],
        "Removed bids": len(record.removed) or None,
        "Winners": result["winners"],
        "Winners' cost" if tender else "Welfare": _money(result["welfare"]),
        surplus + ", less handicaps" * handicapped: _money(result.get("surplus")),
        "Paid to suppliers" if tender else "Revenue": _money(result["revenue"]),
        "Savings": _money(savings(catalog.terms, result)),
        "Under VCG": _money(result.get("vcg_revenue")),
        "Record digest": result["record_digest"],
    }
    return ((term, setting) for term, setting in rows.items() if setting is not None)


def _goods(catalog: Catalog, record: Record) -> Table:
    goods, prices = [good for good in record.auction["goods"] if not good.get("choice")], record.certificate["prices"]
    supply, reserve, sold = ("Wanted", "Ceiling", "Bought") if catalog.terms.tender else ("Supply", "Reserve", "Sold")
    columns: dict[Column, list[Value]] = {
        text_column("Good", 28): [good["name"] for good in goods],
        Column(supply): [good["supply"] for good in goods],
        Column(reserve): [_reserve(catalog, good) for good in goods],
        Column("Reference price", 18): [_money(good["reference_price"]) for good in goods],
        Column(sold): [record.result["sold"][good["name"]] for good in goods],
    }
    if prices:
        columns[_CERTIFIED] = [_money(prices[good["name"]]) for good in goods]
    if any("description" in good for good in goods):
        columns[text_column("Description", 46)] = [good.get("description") for good in goods]
    return Table("Goods", list(columns), zip(*columns.values(), strict=True))


def _reserve(catalog: Catalog, good: Document) -> Decimal | None:
    """Return a good's reserve, or None for a lot that has no ceiling."""
    reserve = Decimal(good["reserve"])
    return None if catalog.terms.tender and not reserve else reserve


def _links(network: Document, record: Record) -> Rows:
    for link in network["links"]:
        name, terms = link["name"], (link["source"], link["target"], link["capacity"])
        yield name, *terms, record.result["sold"][name], _money(record.certificate["prices"][name])


def _nodes(network: Document, record: Record) -> Rows:
    for name, capacity in ((node["name"], node["capacity"]) for node in network["nodes"] if node["capacity"]):
        yield name, capacity, record.result["node_sold"][name], _money(record.certificate["node_prices"][name])


def _certificate(record: Record) -> Rows:
    """Yield the best bound that is proved, as the console and the report show it, and then how it was proved."""
    certificate = record.certificate
    best = certificate.get("proved", certificate)
    yield "In words", f"With these bids, the result is {efficiency_in_words(certificate)}."
    bounded = "surplus" if "surplus" in certificate else "welfare"
    yield bounded.capitalize(), _money(certificate[bounded])
    yield "Upper bound", _money(best["upper_bound"])
    yield from (("Ratio", best["ratio"]), ("Efficiency", best["efficiency"]))
    yield from (("Guarantee", certificate["guarantee"] or "none"), ("Method", certificate["method"]))
    if best["upper_bound"] != certificate["upper_bound"]:
        yield "Proof", "A search after the close proved this bound. The record with its proof holds the steps."
        yield "Bound by prices alone", _money(certificate["upper_bound"])
    if certificate["prices"]:
        sheet = "Links" if "network" in record.auction else "Goods"
        yield "Prices", f"The certificate prices, on the sheet {sheet}, prove a bound. Nobody pays them."


def _money(amount: str | None) -> Decimal | None:
    return None if amount is None else Decimal(amount)

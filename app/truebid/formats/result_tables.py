"""A record as tables, for spreadsheets."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import chain

from truebid.domain.catalog import Catalog
from truebid.domain.offers import offers_of
from truebid.domain.record import Record
from truebid.domain.strict_json import Document
from truebid.formats.table_files import Column, Rows, Table, Value, text_column

_TERMS = (text_column("Term", 22), text_column("Setting", 74))
_REASONS = (text_column("Explanation", 42), text_column("Receipt", 27))
_CERTIFIED = Column("Certificate price", 20)


def all_tables(catalog: Catalog, record: Record) -> Iterator[Table]:
    yield Table("Summary", _TERMS, _summary(catalog, record))
    yield outcomes_table(catalog, record)
    if network := record.auction.get("network"):
        load = (Column("Capacity"), Column("Load"), _CERTIFIED)
        ends = (text_column("Source", 18), text_column("Target", 18))
        yield Table("Links", (text_column("Link", 26), *ends, *load), _links(network, record))
        if record.result["node_sold"]:
            yield Table("Nodes", (text_column("Node", 26), *load), _nodes(network, record))
    else:
        yield _goods(catalog, record)
    yield Table("Certificate", _TERMS, _certificate(record))


def outcomes_table(catalog: Catalog, record: Record) -> Table:
    """A row for each bid; or under `optimal` for each offer, with the bid's payment on its first row only."""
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
    if catalog.terms.optimal:
        rows = chain.from_iterable(_offers(catalog, outcome) for outcome in record.outcomes)
        return Table("Outcomes", (who, text_column("Bundle", 24), text_column("Group", 11), *verdict, *_REASONS), rows)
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


def _offers(catalog: Catalog, outcome: Document) -> Rows:
    whole_bid = (Decimal(outcome["payment"]), _money(outcome["critical_value"]), *_reasons(outcome))
    awarded = set(outcome["awarded"])
    for place, offer in enumerate(offers_of(outcome)):
        own = (catalog.in_words(offer), offer["group"], Decimal(offer["value"]), "yes" if place in awarded else "no")
        yield outcome["bidder"], *own, *(whole_bid if place == 0 else [None] * len(whole_bid))


def _summary(catalog: Catalog, record: Record) -> Rows:
    auction, result, tender = record.auction, record.result, catalog.terms.tender
    fallback = "No allocation was proved the best in time, so the greedy rule decided."
    rows = {
        "Title": auction["title"],
        "Auction": auction["id"],
        "Buyer" if tender else "Seller": auction.get("seller"),
        "Contact": auction.get("contact"),
        "Description": auction.get("description"),
        "Rule": auction["rule"],
        "Fallback": fallback if "fallback" in result else None,
        "Currency": auction["currency"],
        "Bids": result["bids"],
        "Removed bids": len(record.removed) or None,
        "Winners": result["winners"],
        "Winners' cost" if tender else "Welfare": _money(result["welfare"]),
        "Savings at cost" if tender else "Surplus": _money(result.get("surplus")),
        "Paid to suppliers" if tender else "Revenue": _money(result["revenue"]),
        "Record digest": result["record_digest"],
    }
    return ((term, setting) for term, setting in rows.items() if setting is not None)


def _goods(catalog: Catalog, record: Record) -> Table:
    goods, prices = [good for good in record.auction["goods"] if not good.get("choice")], record.certificate["prices"]
    supply, reserve, sold = ("Wanted", "Ceiling", "Bought") if catalog.terms.tender else ("Supply", "Reserve", "Sold")
    columns: dict[Column, list[Value]] = {
        text_column("Good", 28): [good["name"] for good in goods],
        Column(supply): [good["supply"] for good in goods],
        Column(reserve): [_money(good["reserve"]) for good in goods],
        Column("Reference price", 18): [_money(good["reference_price"]) for good in goods],
        Column(sold): [record.result["sold"][good["name"]] for good in goods],
    }
    if prices:
        columns[_CERTIFIED] = [_money(prices[good["name"]]) for good in goods]
    if any("description" in good for good in goods):
        columns[text_column("Description", 46)] = [good.get("description") for good in goods]
    return Table("Goods", list(columns), zip(*columns.values(), strict=True))


def _links(network: Document, record: Record) -> Rows:
    for link in network["links"]:
        name, terms = link["name"], (link["source"], link["target"], link["capacity"])
        yield name, *terms, record.result["sold"][name], _money(record.certificate["prices"][name])


def _nodes(network: Document, record: Record) -> Rows:
    for name, capacity in ((node["name"], node["capacity"]) for node in network["nodes"] if node["capacity"]):
        yield name, capacity, record.result["node_sold"][name], _money(record.certificate["node_prices"][name])


def _certificate(record: Record) -> Rows:
    certificate = record.certificate
    bounded = "surplus" if "surplus" in certificate else "welfare"
    yield bounded.capitalize(), _money(certificate[bounded])
    yield "Upper bound", _money(certificate["upper_bound"])
    yield from (("Ratio", certificate["ratio"]), ("Efficiency", certificate["efficiency"]))
    yield from (("Guarantee", certificate["guarantee"] or "none"), ("Method", certificate["method"]))
    if certificate["prices"]:
        sheet = "Links" if "network" in record.auction else "Goods"
        yield "Prices", f"The certificate prices, on the sheet {sheet}, prove the bound. Nobody pays them."


def _money(amount: str | None) -> Decimal | None:
    return None if amount is None else Decimal(amount)

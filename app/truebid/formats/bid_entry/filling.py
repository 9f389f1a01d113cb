"""Turns a bid's document into the fields that would enter it."""

from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import Document
from truebid.formats.bid_entry.fields import COLUMNS, Fields, most_in_row
from truebid.formats.bid_entry.goods_lists import GoodsLists
from truebid.formats.bid_entry.numbers import as_typed


def fields_of_bid(bid: Document, catalog: Catalog) -> Fields:
    """Return the fields of a bid in normal form. There are none if its content is withheld from the reader."""
    if "source" in bid:
        return {field: str(bid[field]) for field in ("source", "target", "demand")} | {"value": as_typed(bid["value"])}
    if "bundle" not in bid and "offers" not in bid:
        return {}
    goods = catalog.terms.goods or []
    numbers = {good.name: number for number, good in enumerate(goods)}
    if not catalog.terms.traits.takes_offers:
        quantities = {f"good-{numbers[name]}": str(units) for name, units in bid["bundle"].items()}
        return quantities | {"value": as_typed(bid["value"])}

    lists, fields, others = GoodsLists(numbers), Fields(), []
    for offer in bid.get("offers") or [bid]:
        (name, units), *rest = offer["bundle"].items()
        row = offer | {"value": as_typed(offer["value"])}
        if rest or units > 1 or offer.get("group") or f"lot-{numbers[name]}-value" in fields:
            others.append(row | {"goods": lists.write(offer["bundle"])})
        else:
            most = {"up_to": offer.get("up_to", 1)} if most_in_row(goods[numbers[name]], catalog.terms) > 1 else {}
            fields |= _row("lot", numbers[name], row | most)
    for number, row in enumerate(others):
        fields |= _row("offer", number, row)
    for table in ("limit", "discount"):
        for number, item in enumerate(bid.get(f"{table}s", ())):
            fields |= _row(table, number, item | {"goods": lists.write(dict.fromkeys(item.get("goods") or (), 1))})
    return fields


def _row(table: str, number: int, cells: Document) -> Fields:
    filled = (column for column in COLUMNS[table] if cells.get(column) not in (None, ""))
    return {f"{table}-{number}-{column}": str(cells[column]) for column in filled}

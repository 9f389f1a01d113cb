"""A searchable page of an auction's goods or links, with what each sold once there is a result."""

from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from fastapi import Request

from truebid.console.drawing import NARROW, WIDE, Drawing, draw
from truebid.console.pages import Pager, rows_of
from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import Document
from truebid.service.auctions import auctions
from truebid.store.auctions import AuctionRow, Coordinates
from truebid.web.services import context_of

_ROWS = 25


class Resources(NamedTuple):
    rows: list[Document]
    """Each good or link as in the terms, with `number`, `supply`, and after the close `sold` and any `price`."""
    pager: Pager
    total: int
    drawing: tuple[Drawing, Drawing] | None
    """For a wide screen, and for a narrow one."""


def resources_view(
    request: Request,
    catalog: Catalog,
    result: Document | None = None,
    certificate: Document | None = None,
    path: list[str] | None = None,
    auction: AuctionRow | None = None,
) -> Resources:
    """Return the page of goods or links that the request asks for. With `auction`, a network keeps its file's map."""
    search, page = request.query_params.get("resources_q", ""), request.query_params.get("resources_page")
    coordinates = auctions.coordinates(context_of(request), auction) if auction and catalog.terms.network else None
    return page_of_resources(catalog, search, page, result, certificate, path, coordinates, rows_of(request))


def page_of_resources(
    catalog: Catalog,
    search: str,
    page: str | None,
    result: Document | None = None,
    certificate: Document | None = None,
    path: list[str] | None = None,
    coordinates: Coordinates | None = None,
    size: int = _ROWS,
) -> Resources:
    wanted, network = search.strip().casefold(), catalog.fixed_terms.get("network")
    unlisted = {number for number, good in enumerate(catalog.terms.goods or ()) if good.choice}
    unlisted |= {number for number, each in enumerate(catalog.resources) if each.kind == "node" and not each.supply}
    listed = [(n, each) for n, each in enumerate(catalog.resources) if n not in unlisted]
    matching = [number for number, resource in listed if wanted in resource.name.casefold()]
    pager = Pager.at(page, size, len(matching))
    rows = [resource_row(catalog, number) for number in matching[pager.offset : pager.end]]
    if result and certificate:
        for row in rows:
            prefix = "node_" if row["kind"] == "node" else ""
            row["sold"], row["price"] = result[f"{prefix}sold"][row["name"]], None
            if prices := certificate[f"{prefix}prices"]:
                tick = Decimal(1).scaleb(-catalog.terms.decimals)
                row["price"] = f"{Decimal(prices[row['name']]).quantize(tick, ROUND_HALF_UP):f}"
    if not network:
        return Resources(rows, pager, len(listed), None)
    wide, narrow = (draw(network, result and result["sold"], path or [], coordinates, each) for each in (WIDE, NARROW))
    return Resources(rows, pager, len(listed), (wide, narrow))


def resource_row(catalog: Catalog, number: int) -> Document:
    terms, resource = catalog.fixed_terms, catalog.resources[number]
    written = terms["goods"] if "goods" in terms else terms["network"]["links"]
    return (written[number] if number < len(written) else {}) | resource._asdict() | {"number": number}

"""A searchable page of an auction's goods or links, with what each sold once there is a result."""

from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from fastapi import Request

from truebid.console.drawing import Drawing, draw
from truebid.console.pages import Pager
from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import Document

_ROWS = 25


class Resources(NamedTuple):
    rows: list[Document]
    """As in the terms, with `number`, `supply`, and after the close `sold` and `price`."""
    pager: Pager
    total: int
    drawing: Drawing | None


def resources_view(
    request: Request,
    catalog: Catalog,
    result: Document | None = None,
    certificate: Document | None = None,
    path: list[str] | None = None,
) -> Resources:
    query = request.query_params
    return page_of_resources(
        catalog, query.get("resources_q", ""), query.get("resources_page"), result, certificate, path
    )


def page_of_resources(
    catalog: Catalog,
    search: str,
    page: str | None,
    result: Document | None = None,
    certificate: Document | None = None,
    path: list[str] | None = None,
) -> Resources:
    wanted, network = search.strip().casefold(), catalog.fixed_terms.get("network")
    unlisted = {number for number, good in enumerate(catalog.terms.goods or ()) if good.choice}
    unlisted |= {number for number, each in enumerate(catalog.resources) if each.kind == "node" and not each.supply}
    listed = [(n, each) for n, each in enumerate(catalog.resources) if n not in unlisted]
    matching = [number for number, resource in listed if wanted in resource.name.casefold()]
    pager = Pager.at(page, _ROWS, len(matching))
    rows = [resource_row(catalog, number) for number in matching[pager.offset : pager.end]]
    if result and certificate:
        for row in rows:
            prefix = "node_" if row["kind"] == "node" else ""
            price = Decimal(certificate[f"{prefix}prices"][row["name"]])
            row["sold"] = result[f"{prefix}sold"][row["name"]]
            row["price"] = f"{price.quantize(Decimal(1).scaleb(-catalog.terms.decimals), ROUND_HALF_UP):f}"
    return Resources(
        rows, pager, len(listed), draw(network, result and result["sold"], path or []) if network else None
    )


def resource_row(catalog: Catalog, number: int) -> Document:
    terms, resource = catalog.fixed_terms, catalog.resources[number]
    written = terms["goods"] if "goods" in terms else terms["network"]["links"]
    return (written[number] if number < len(written) else {}) | resource._asdict() | {"number": number}

"""The bodies of requests. They are read by hand, exactly and within limits, so OpenAPI has to be told of them."""

from pydantic import BaseModel, Field
from pydantic.json_schema import SkipJsonSchema

from truebid.domain.strict_json import Document
from truebid.domain.terms import Amount, Name, Strict, Terms, Time, TotalUnits, Units
from truebid.limits import MAX_DISCOUNTS_IN_BID, MAX_LIMITS_IN_BID, MAX_OFFERS_IN_BID, MAX_TAGS
from truebid.service.bidding.registration import Names

_LINK = {"name": "ab", "source": "a", "target": "b", "capacity": 10}
_GOODS = {"title": "Harbour slots", "currency": "EUR", "goods": [{"name": "A"}, {"name": "B", "reserve": "2.00"}]}
_NETWORK = {"title": "Backbone", "network": {"nodes": [{"name": "a"}, {"name": "b"}], "links": [_LINK]}}
_BID = {"bundle": ["A", "B"], "value": "15.00"}
_SHEET = "Bidder,Bundle,Price\nNordic Freight,A; B,15.00\nBaltic Line,A,10.00\n"

BODIES: set[type[BaseModel]] = set()
"""Every model that a body refers to."""


class _Priced(Strict):
    bundle: dict[str, Units] | list[Name] = Field(description="Quantities by good, or a list for one of each.")
    value: Amount = Field(description="The most that you would pay for the whole bundle; in a tender, your cost.")
    up_to: Units | None = Field(None, description="Under optimal, the most times that the offer can be taken.")
    at_least: Units | None = Field(None, description="The fewest times that it can be taken, if it is taken at all.")


class Limit(Strict):
    goods: list[Name] | None = Field(None, description="All goods, if this is left out.")
    at_most: TotalUnits = Field(description="The most units of these goods that you are awarded.")


class Discount(Strict):
    goods: list[Name] | None = Field(None, description="All goods, if this is left out.")
    from_: int = Field(alias="from", ge=1, description="The units of these goods from which the discount applies.")
    percent: Amount = Field(description="Taken off each offer that lies wholly within these goods.")


class _Conditioned(Strict):
    limits: list[Limit] = Field([], max_length=MAX_LIMITS_IN_BID, description="Only under the rule optimal.")
    discounts: list[Discount] = Field([], max_length=MAX_DISCOUNTS_IN_BID, description="Only in a tender.")


class GoodsBid(_Conditioned, _Priced):
    pass


class NetworkBid(Strict):
    source: Name
    target: Name
    demand: Units = 1
    value: Amount


class Offer(_Priced):
    group: Name | None = Field(None, description="Of your offers with the same group, at most one wins.")


class OffersBid(_Conditioned):
    """Only under the rule `optimal`."""

    offers: list[Offer] = Field(min_length=1, max_length=MAX_OFFERS_IN_BID)


class _Tagged(Strict):
    bidder: Name
    tags: list[Name] = Field([], max_length=MAX_TAGS, description="For the award rules. Only under the rule optimal.")


class ImportedGoodsBid(_Tagged, GoodsBid):
    pass


class ImportedNetworkBid(NetworkBid):
    bidder: Name


class ImportedOffersBid(_Tagged, OffersBid):
    pass


class BidsFile(Strict):
    bids: list[ImportedGoodsBid | ImportedNetworkBid | ImportedOffersBid] = Field(description="In order of arrival.")


class AuctionFile(Terms):
    """An auction's terms, and its bids in order of arrival."""

    bids: list[ImportedGoodsBid | ImportedNetworkBid | ImportedOffersBid] = []  # noqa: RUF012


class Deadline(Strict):
    closes_at: Time


class Correction(Strict):
    """What is left out stays as it is."""

    name: Name | SkipJsonSchema[None] = None
    email: str | None = Field(None, description="Null forgets the address.")
    tags: list[Name] | SkipJsonSchema[None] = Field(None, description="All of its tags. Only until it has bid.")


def json_body(*models: type[BaseModel], **examples: Document) -> Document:
    """The `openapi_extra` of a route that takes any one of these models."""
    content = {"schema": _schema(*models), "examples": {name: {"value": each} for name, each in examples.items()}}
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def _file_body(model: type[BaseModel], example: Document) -> Document:
    binary = {"type": "string", "format": "binary"}
    files = {"type": "array", "items": binary, "description": "In place of `file`, a file for each bidder."}
    parts = {"type": "object", "properties": {"file": binary, "files": files, "goods": binary}}
    content = {
        "application/json": {"schema": _schema(model), "example": example},
        "application/octet-stream": {"schema": binary, "example": _SHEET},
        "multipart/form-data": {"schema": parts},
    }
    description = "JSON, a sheet, a CATS or an SNDlib file, told from the content."
    return {"requestBody": {"required": True, "description": description, "content": content}}


def _schema(*models: type[BaseModel]) -> Document:
    BODIES.update(models)
    schemas = [{"$ref": f"#/components/schemas/{model.__name__}"} for model in models]
    return {"anyOf": schemas} if len(schemas) > 1 else schemas[0]


TERMS_BODY = json_body(Terms, goods=_GOODS, network=_NETWORK)
DEADLINE_BODY = json_body(Deadline, deadline={"closes_at": "2031-05-01T12:00:00Z"})
NAMES_BODY = json_body(Names, names={"names": ["Nordic Freight", "Baltic Line"]})
CORRECTION_BODY = json_body(Correction, name={"name": "Nordic Freight AS"})
BID_BODY = json_body(
    GoodsBid, NetworkBid, OffersBid, goods=_BID, network={"source": "a", "target": "b", "value": "15.00"}
)
BIDS_FILE_BODY = _file_body(BidsFile, {"bids": [{"bidder": "Harbour Tugs", **_BID}]})
AUCTION_FILE_BODY = _file_body(AuctionFile, _GOODS | {"bids": [{"bidder": "Harbour Tugs", **_BID}]})

"""The shapes of requests and answers, for the OpenAPI document. The tests hold the real answers to them."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field
from pydantic.json_schema import models_json_schema

from truebid.domain.lifecycle import Status
from truebid.domain.strict_json import Document
from truebid.domain.terms import Amount, Disclosure, Name, Strict, Terms, Time, Units
from truebid.mechanism.rules import Rule
from truebid.service.bidders import Names

Money = Annotated[str, Field(pattern=r"^[0-9]+(\.[0-9]+)?$", examples=["15.00"])]
Id = Annotated[str, Field(examples=["5f1c9a7e03b24d6680aa41c2"])]
Digest = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]

_LINK = {"name": "ab", "source": "a", "target": "b", "capacity": 10}
_GOODS = {"title": "Harbour slots", "currency": "EUR", "goods": [{"name": "A"}, {"name": "B", "reserve": "2.00"}]}
_NETWORK = {"title": "Backbone", "network": {"nodes": [{"name": "a"}, {"name": "b"}], "links": [_LINK]}}
_BID = {"bundle": ["A", "B"], "value": "15.00"}
_SHEET = "Bidder,Bundle,Price\nNordic Freight,A; B,15.00\nBaltic Line,A,10.00\n"


class GoodsBid(Strict):
    bundle: dict[Name, Units] | list[Name] = Field(description="Quantities by good, or a list for one of each.")
    value: Amount = Field(description="The most that you would pay for the whole bundle.")


class NetworkBid(Strict):
    source: Name
    target: Name
    demand: Units = 1
    value: Amount


class Deadline(Strict):
    closes_at: Time


class Fault(Strict):
    code: str
    place: str = Field(examples=["bundle.A"])
    detail: str
    option: str = Field("", description="The option that would cure it.")


class Problem(Strict):
    type: str = Field(examples=["about:blank"])
    title: str = Field(examples=["Unprocessable Entity"])
    status: int = Field(examples=[422])
    code: str = Field(description="Stable, for programs.", examples=["below_reserve"])
    detail: str = Field(examples=["value: The offer is below the reserve; offer at least 2.00."])
    errors: list[Fault] = Field([])


class ClearingProgress(Strict):
    attempts: int
    stage: str | None
    percent: int | None
    failure: str | None = Field(description="Set once an attempt has failed. The clearing is tried again.")


class Auction(Strict):
    id: Id
    status: Status
    closes_at: Time | None
    title: str
    currency: str | None
    decimals: int
    rule: Rule
    max_bundle_size: int | None
    max_quantity: int | None
    disclosure: Disclosure
    goods: list[dict[str, Any]] = Field([], description="As in the terms, with every default written out.")
    network: dict[str, Any] = Field({}, description="Instead of `goods`.")
    clearing: ClearingProgress | None = Field(None, description="Only while the status is `closing`.")


class Token(Strict):
    id: Id
    name: str
    token: str = Field(description="Shown only this once.")


class Tokens(Strict):
    items: list[Token]


class Bidder(Strict):
    id: Id
    name: str
    has_bid: bool
    token_swapped: bool
    token_replacements: int


class _Stamped(Strict):
    id: Id
    placed_at: Time
    receipt: Digest


class SealedBid(_Stamped):
    note: str


class Bid(_Stamped):
    """With a `bundle`, or on a network with `source`, `target` and `demand`."""

    bundle: dict[str, int] = Field({}, examples=[{"A": 1, "B": 1}])
    source: str = ""
    target: str = ""
    demand: int = 1
    value: Money
    salt: str


class Outcome(Bid):
    bidder: str | None
    imported: bool
    token_replacements: int
    won: bool
    payment: Money
    critical_value: Money | None
    path: list[str] | None = Field(None, description="On a network: the winner's links from the source.")
    explanation: str = Field("", description="Not in the record.")


class Result(Strict):
    bids: int
    winners: int
    welfare: Money
    revenue: Money
    sold: dict[str, int] = Field(examples=[{"A": 1, "B": 1}])
    node_sold: dict[str, int] = Field({}, description="On a network.")
    token_replacements: int
    names_digest: Digest
    record_digest: Digest


class Certificate(Strict):
    welfare: Money
    upper_bound: Money = Field(description="No allocation is worth more.")
    ratio: float
    efficiency: float
    guarantee: float | None
    method: str = Field(examples=["lp"])
    prices: dict[str, Money]
    node_prices: dict[str, Money] = Field({}, description="On a network.")


class Record(Strict):
    format: Literal["truebid-record/1"]
    auction: Auction
    result: Result
    certificate: Certificate
    names_salt: str | None
    outcomes: list[Outcome]


class ImportReport(Strict):
    imported: int
    format: str
    notes: list[str] = Field(description="How the file was understood.")
    warnings: list[str]
    skipped: list[Fault]


class ImportedAuction(Auction, ImportReport):
    pass


class Preview(ImportReport):
    dry_run: Literal[True]
    bids: int
    terms: dict[str, Any]
    first_bids: list[dict[str, Any]]


class _Page(Strict):
    next: str | None


class Auctions(_Page):
    items: list[Auction]


class Bidders(_Page):
    items: list[Bidder]


class Outcomes(_Page):
    items: list[Outcome]


def _body(models: list[type[BaseModel]], **examples: Document) -> Document:
    """Bodies are read by hand, exactly and within limits, so FastAPI has to be told of them."""
    schemas = [{"$ref": f"#/components/schemas/{model.__name__}"} for model in models]
    content = {
        "schema": {"anyOf": schemas} if len(schemas) > 1 else schemas[0],
        "examples": {name: {"value": example} for name, example in examples.items()},
    }
    return {"requestBody": {"required": True, "content": {"application/json": content}}}


def _file_body(example: Document) -> Document:
    binary = {"type": "string", "format": "binary"}
    parts = {"type": "object", "required": ["file"], "properties": {"file": binary, "goods": binary}}
    content = {
        "application/json": {"schema": {"type": "object", "required": ["bids"]}, "example": example},
        "text/csv": {"schema": {"type": "string"}, "example": _SHEET},
        "application/octet-stream": {"schema": binary},
        "multipart/form-data": {"schema": parts},
    }
    description = "JSON, CSV, TSV, XLSX, ODS, CATS or SNDlib, told from the content."
    return {"requestBody": {"required": True, "description": description, "content": content}}


TERMS_BODY = _body([Terms], goods=_GOODS, network=_NETWORK)
DEADLINE_BODY = _body([Deadline], deadline={"closes_at": "2031-05-01T12:00:00Z"})
NAMES_BODY = _body([Names], names={"names": ["Nordic Freight", "Baltic Line"]})
BID_BODY = _body([GoodsBid, NetworkBid], goods=_BID, network={"source": "a", "target": "b", "value": "15.00"})
BIDS_FILE_BODY = _file_body({"bids": [{"bidder": "Harbour Tugs", **_BID}]})
AUCTION_FILE_BODY = _file_body(_GOODS | {"bids": [{"bidder": "Harbour Tugs", **_BID}]})


def extra_schemas() -> Document:
    models = (Terms, Deadline, Names, GoodsBid, NetworkBid, Problem)
    _, schema = models_json_schema([(m, "validation") for m in models], ref_template="#/components/schemas/{model}")
    return dict(schema["$defs"])

"""Scenarios: what the same bids would have given under other terms."""

from typing import Annotated, Literal

from pydantic import JsonValue, WithJsonSchema

from truebid.documents.base import Absent, Id, Model, Money, Open

ScenarioStatus = Literal["queued", "running", "done", "failed"]
SignedMoney = Annotated[Money, WithJsonSchema({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$"})]


class ComparedWinner(Model):
    bidder: str
    goods: dict[str, int]
    """The units that it gets of each good, or in a network the demand that is carried between its two ends."""
    value: Money
    """What it offered for those; in a tender, what it asked."""
    payment: Money


class ComparedResult(Model):
    """Who gets what. It has no receipt, digest or proof, so it cannot pass for a record."""

    paid: Money
    """The total of the payments."""
    value: Money
    """The total of the winning bids."""
    winners: list[ComparedWinner]
    left: dict[str, int]
    """The units of each good, or the capacity of each link, that stay unsold or unbought."""
    offers_left_out: int
    """How many offers the changed supplies or reserves would have refused."""


class Move(Model):
    """A bidder gets more or fewer units of a good than in the real result."""

    bidder: str
    good: str
    real: int
    scenario: int


class Difference(Model):
    """The scenario's figures less the real ones."""

    paid: SignedMoney
    value: SignedMoney
    units: int
    moves: list[Move]


class Scenario(Model):
    id: Absent[Id] = None
    """Only a scenario on a server has one."""
    name: str
    changes: dict[str, JsonValue]
    status: Open[ScenarioStatus]
    failure: Absent[str] = None
    result: Absent[ComparedResult] = None
    difference: Absent[Difference] = None


class Comparison(Model):
    caution: str
    """Says that this is no result, and that bidders might have bid otherwise."""
    real: ComparedResult
    items: list[Scenario]
    """In the order in which they were asked for."""


class Scenarios(Model):
    items: list[Scenario]

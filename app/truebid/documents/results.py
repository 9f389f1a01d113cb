"""A closed auction's result, its certificate, and the record that holds everything."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from pydantic import Field, WithJsonSchema

from truebid.documents.auctions import Auction
from truebid.documents.base import Absent, Digest, Model, Money
from truebid.documents.bids import Fallback, Outcome
from truebid.documents.sealing import RecordedEnvelope, RecordedRelease, VoidEnvelope
from truebid.domain.strict_json import compact

SignedMoney = Annotated[
    Money, WithJsonSchema({"type": "string", "pattern": r"^-?[0-9]+(\.[0-9]+)?$", "examples": ["15.00"]})
]
"""An amount that handicaps can make negative, where `cover` forces an award."""


class Result(Model):
    bids: int
    winners: int
    welfare: Money
    revenue: Money
    sold: dict[str, int]
    """Units by good, or by link."""
    node_sold: Absent[dict[str, int]] = None
    surplus: Absent[SignedMoney] = None
    """Under `optimal`: the total by which the winning offers beat the reserves, less handicaps. It needs ceilings."""
    missing: Absent[dict[str, int]] = None
    """In a tender that is paid as bid: the units of each good that were wanted and not bought."""
    vcg_revenue: Absent[Money] = None
    """Under `core`: what the payments would have come to under `vcg`."""
    fallback: Absent[Fallback] = None
    token_replacements: int
    names_digest: Digest
    record_digest: Digest


class ProvedBound(Model):
    """What a search for the best allocation has proved of the greedy's."""

    upper_bound: Money
    ratio: float
    efficiency: float


class Certificate(Model):
    welfare: Money
    surplus: Absent[SignedMoney] = None
    upper_bound: SignedMoney
    """No allocation is worth more; under `optimal`, none has more surplus."""
    ratio: float
    efficiency: float
    guarantee: float | None
    method: str = Field(examples=["lp"])
    prices: dict[str, Money] | None
    """Null where the record's `proof` takes their place."""
    node_prices: Absent[dict[str, Money]] = None
    proved: Absent[ProvedBound] = None
    """Once the search after the close has ended. Never in the record."""


class RemovedBid(Model):
    receipt: Digest
    reason: str


class Proof(Model):
    """A record's proof. Only the verifier reads its fields besides `upper_bound`."""

    upper_bound: SignedMoney


class Record(Model):
    """All that is needed to check a closed auction."""

    format: str = Field(examples=["truebid-record/1", "truebid-record/2", "truebid-record/3"])
    auction: Auction
    result: Result
    certificate: Certificate
    removed: Absent[list[RemovedBid]] = None
    list_digest: Absent[Digest] = None
    void: Absent[list[VoidEnvelope]] = None
    releases: Absent[list[RecordedRelease]] = Field(default=None, repr=False)
    envelopes: Absent[list[RecordedEnvelope]] = Field(default=None, repr=False)
    """These four are there if the auction had keyholders."""
    names_salt: str | None
    outcomes: list[Outcome] = Field(repr=False)
    proof: Absent[Proof] = Field(default=None, repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that `truebid verify` reads."""
        with Path(path).open("wb") as file:
            file.writelines(self._chunks())

    def to_json(self) -> bytes:
        return b"".join(self._chunks())

    def _chunks(self) -> Iterator[bytes]:
        head = self.model_dump(mode="json", exclude_unset=True, exclude={"outcomes", "proof"})
        yield f'{compact(head)[:-1]},"outcomes":['.encode()
        for number, outcome in enumerate(self.outcomes):
            yield ((",\n" if number else "\n") + compact(outcome.to_dict())).encode()
        yield b"\n]}\n" if self.proof is None else f'\n],"proof":{compact(self.proof.to_dict())}}}\n'.encode()

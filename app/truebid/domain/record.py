"""The result, the certificate and the record that holds them. docs/record.md specifies all three."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from truebid.domain.catalog import Catalog
from truebid.domain.money import shortest
from truebid.domain.strict_json import Document, canonical, compact
from truebid.mechanism.markets import Clearing
from truebid.mechanism.rules import MILLION, six_places_up

FORMAT = "truebid-record/1"
_DERIVED_FIGURES = ("ratio", "efficiency", "guarantee")
_CHUNK = 1000


@dataclass(frozen=True)
class Ledger:
    """What the record says of the standing bids beyond what their receipts bind, in order of arrival."""

    bidders: Sequence[str]
    receipts: Sequence[bytes]
    imported: Sequence[int]
    token_replacements: Sequence[int]
    all_token_replacements: int
    """Bidders with no standing bid are counted too."""
    names_salt: str


@dataclass(frozen=True)
class Record:
    auction: Document
    result: Document
    certificate: Document
    names_salt: str | None
    """None where the bidders' names are withheld."""
    outcomes: Iterable[Document]

    def chunks(self) -> Iterator[bytes]:
        """The record as JSON, with an outcome on each line, written as the outcomes are read."""
        head = {"format": FORMAT, "auction": self.auction, "result": self.result, "certificate": self.certificate}
        yield f'{compact(head)[:-1]},"names_salt":{compact(self.names_salt)},"outcomes":['.encode()
        outcomes, separator = iter(self.outcomes), "\n"
        while chunk := list(islice(outcomes, _CHUNK)):
            yield (separator + ",\n".join(map(compact, chunk))).encode()
            separator = ",\n"
        yield b"\n]}\n"


def auction_document(catalog: Catalog, auction_id: str, status: str, closes_at: str | None) -> Document:
    return {"id": auction_id, "status": status, "closes_at": closes_at, **catalog.fixed_terms}


def totals_document(catalog: Catalog, clearing: Clearing) -> Document:
    """The part of the result that the mechanism decides."""
    return {
        "bids": len(clearing.won),
        "winners": int(clearing.won.sum()),
        "welfare": catalog.money(clearing.welfare),
        "revenue": catalog.money(clearing.revenue),
        **catalog.by_resource(clearing.sold.tolist(), "sold"),
    }


def certificate_document(catalog: Catalog, clearing: Clearing) -> Document:
    certificate = clearing.certificate
    ratio = Fraction(certificate.upper_bound, clearing.welfare) if clearing.welfare else Fraction(1)
    prices = [shortest(price, certificate.digits + catalog.terms.decimals) for price in certificate.prices.tolist()]
    return {
        "welfare": catalog.money(clearing.welfare),
        "upper_bound": catalog.money(certificate.upper_bound),
        **ratio_figures(ratio),
        "guarantee": None if clearing.guarantee is None else float(clearing.guarantee),
        "method": certificate.method,
        **catalog.by_resource(prices, "prices"),
    }


def ratio_figures(ratio: Fraction) -> Document:
    """Each is rounded to six places in the direction that claims less."""
    return {"ratio": float(six_places_up(ratio)), "efficiency": (MILLION // ratio) / MILLION}


def certified_share(certificate: Document) -> str:
    """The efficiency as a percentage, rounded down, to follow the words "at least"."""
    return shortest(round(certificate["efficiency"] * MILLION) // 1000, 1) + "%"


def publish(catalog: Catalog, auction: Document, clearing: Clearing, ledger: Ledger) -> tuple[Document, Document]:
    """The result, with the digest of the whole record, and the certificate."""
    result, certificate = totals_document(catalog, clearing), certificate_document(catalog, clearing)
    result["token_replacements"] = ledger.all_token_replacements
    result["names_digest"] = hashlib.sha256("\n".join((ledger.names_salt, *ledger.bidders)).encode()).hexdigest()
    claims = {field: claim for field, claim in certificate.items() if field not in _DERIVED_FIGURES}
    digest = hashlib.sha256(canonical([FORMAT, auction, result, claims]).encode())
    columns = (
        map(bytes.hex, ledger.receipts),
        ledger.imported,
        ledger.token_replacements,
        clearing.won.view("u1").tolist(),
        clearing.critical_values.tolist(),
    )
    lines = map("\n%s %d %d %d %d".__mod__, zip(*columns, strict=True))
    if clearing.paths:
        paths = ("".join(f" {link}" for link in clearing.paths.get(bid, ())) for bid in range(len(clearing.won)))
        lines = map(str.__add__, lines, paths)
    while chunk := "".join(islice(lines, _CHUNK)):
        digest.update(chunk.encode())
    return result | {"record_digest": digest.hexdigest()}, certificate

"""The result, the certificate and the record that holds them. docs/record.md specifies all three."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice

from truebid.domain.awards import Awards
from truebid.domain.catalog import Catalog
from truebid.domain.money import shortest
from truebid.domain.outcomes import FALLBACK
from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document, canonical, compact
from truebid.domain.terms import has_only_first_terms, has_only_second_terms
from truebid.mechanism.markets import Clearing
from truebid.mechanism.rules import MILLION, Rule, six_places_up

FORMAT, SECOND_FORMAT, THIRD_FORMAT = "truebid-record/1", "truebid-record/2", "truebid-record/3"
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
    removed: Sequence[Document] = ()
    """As `removed_documents` writes them."""
    sections: Document = field(default_factory=dict)
    """Further top-level fields of the record that its digest covers."""


@dataclass(frozen=True)
class Record:
    auction: Document
    result: Document
    certificate: Document
    names_salt: str | None
    """None where the bidders' names are withheld."""
    outcomes: Iterable[Document]
    removed: Sequence[Document] = ()
    proof: str | None = None
    """As JSON, since it can be long and is only ever passed on."""
    sections: Document = field(default_factory=dict)
    """Further top-level fields."""
    third_format: bool = False
    """Whether the bids or the proof need the third format, even if the terms do not."""

    @property
    def format(self) -> str:
        return format_of(self.auction, self.removed, self.third_format)

    def chunks(self, lines: Iterable[str] | None = None) -> Iterator[bytes]:
        """Yield the record as JSON, one outcome on each line. `lines` gives the outcomes already written as JSON."""
        head: Document = {"format": self.format, "auction": self.auction, "result": self.result}
        head |= {"certificate": self.certificate} | ({"removed": self.removed} if self.removed else {}) | self.sections
        yield f'{compact(head)[:-1]},"names_salt":{compact(self.names_salt)},"outcomes":['.encode()
        outcomes, separator = map(compact, self.outcomes) if lines is None else iter(lines), "\n"
        while chunk := list(islice(outcomes, _CHUNK)):
            yield (separator + ",\n".join(chunk)).encode()
            separator = ",\n"
        yield b"\n]}\n" if self.proof is None else f'\n],"proof":{self.proof}}}\n'.encode()


def format_of(auction: Document, removed: Sequence[Document] = (), third_format: bool = False) -> str:
    """The earliest format that can say everything, because people hold verifiers for those."""
    terms = {name: term for name, term in auction.items() if name not in ("id", "status")}
    if third_format or not has_only_second_terms(terms):
        return THIRD_FORMAT
    return FORMAT if has_only_first_terms(terms) and terms["rule"] != Rule.OPTIMAL and not removed else SECOND_FORMAT


def needs_third_format(clearing: Clearing) -> bool:
    """Whether the bids or the proof need the third format, whatever the terms."""
    return isinstance(clearing, Awards) and clearing.third_format


def removed_documents(removed: Iterable[tuple[bytes, str]]) -> list[Document]:
    """The bids that the auctioneer removed, from their receipts and its reasons."""
    return [{"receipt": receipt.hex(), "reason": reason} for receipt, reason in removed]


def auction_document(catalog: Catalog, auction_id: str, status: str, closes_at: str | None) -> Document:
    return {"id": auction_id, "status": status, "closes_at": closes_at, **catalog.fixed_terms}


def totals_document(catalog: Catalog, clearing: Clearing) -> Document:
    """The part of the result that the mechanism decides."""
    totals = {
        "bids": len(clearing.won),
        "winners": int(clearing.won.sum()),
        "welfare": catalog.money(clearing.welfare),
        "revenue": catalog.money(clearing.revenue),
        **catalog.by_resource(clearing.sold.tolist(), "sold"),
    }
    return totals | _award_totals(catalog, clearing) if isinstance(clearing, Awards) else totals


def _award_totals(catalog: Catalog, awards: Awards) -> Document:
    terms = catalog.terms
    totals: Document = {"surplus": _signed(catalog, awards.surplus)} if terms.has_surplus else {}
    if terms.tender and terms.payments is Payments.BID:
        bought = zip(terms.goods or (), awards.sold.tolist(), strict=True)
        totals["missing"] = {good.name: good.supply - units for good, units in bought if units < good.supply}
    if awards.vcg_payments is not None:
        totals["vcg_revenue"] = catalog.money(sum(awards.vcg_payments.values()))
    return totals | ({"fallback": FALLBACK} if awards.fallback else {})


def _signed(catalog: Catalog, ticks: int) -> str:
    """Write a surplus, which can be below 0 where `cover` forces an award."""
    return "-" * (ticks < 0) + catalog.money(abs(ticks))


def certificate_document(catalog: Catalog, clearing: Clearing) -> Document:
    """Write the certificate. Under `optimal` it bounds the surplus, and has no prices since the record has a proof."""
    certificate, awards = clearing.certificate, clearing if isinstance(clearing, Awards) else None
    prices = [shortest(price, certificate.digits + catalog.terms.decimals) for price in certificate.prices.tolist()]
    return {
        "welfare": catalog.money(clearing.welfare),
        **({"surplus": _signed(catalog, awards.surplus)} if awards and catalog.terms.has_surplus else {}),
        **bound_figures(catalog, awards.surplus if awards else clearing.welfare, certificate.upper_bound),
        "guarantee": None if clearing.guarantee is None else float(clearing.guarantee),
        "method": certificate.method,
        **({"prices": None} if awards and not awards.fallback else catalog.by_resource(prices, "prices")),
    }


def bound_figures(catalog: Catalog, reached: int, upper_bound: int) -> Document:
    ratio = Fraction(upper_bound, reached) if reached else Fraction(1)
    return {"upper_bound": _signed(catalog, upper_bound), **ratio_figures(ratio)}


def with_proved(catalog: Catalog, certificate: Document, upper_bound: int) -> Document:
    """A greedy's certificate with the figures of its proof, or of its own prices where those prove more."""
    welfare, by_prices = (int(certificate[name].replace(".", "")) for name in ("welfare", "upper_bound"))
    return certificate | {"proved": bound_figures(catalog, welfare, min(upper_bound, by_prices))}


def proof_text(catalog: Catalog, upper_bound: int, proof: Document) -> str:
    """Write the record's `proof` as JSON: the upper bound, and then the mechanism's steps."""
    return compact({"upper_bound": _signed(catalog, upper_bound)} | proof)


def ratio_figures(ratio: Fraction) -> Document:
    """Return `ratio` and `efficiency`, each rounded to six places in the direction that claims less."""
    return {"ratio": float(six_places_up(ratio)), "efficiency": (MILLION // ratio) / MILLION}


def certified_share(certificate: Document) -> str:
    """The best efficiency proved, as a percentage, rounded down, to follow the words "at least"."""
    return shortest(round(_best_figures(certificate)["efficiency"] * MILLION) // 1000, 1) + "%"


def is_best(certificate: Document) -> bool:
    """Whether it is proved that no allocation is better. The efficiency is rounded down, so 1 is exact."""
    return bool(_best_figures(certificate)["efficiency"] == 1)


def efficiency_in_words(certificate: Document) -> str:
    """Say how near the best the allocation is, in words that follow "the allocation is"."""
    return (
        "the best possible" if is_best(certificate) else f"at least {certified_share(certificate)} of the best possible"
    )


def _best_figures(certificate: Document) -> Document:
    return max(certificate, certificate.get("proved") or certificate, key=lambda figures: figures["efficiency"])


def publish(catalog: Catalog, auction: Document, clearing: Clearing, ledger: Ledger) -> tuple[Document, Document]:
    """Return the result, with the digest of the whole record, and the certificate."""
    result, certificate = totals_document(catalog, clearing), certificate_document(catalog, clearing)
    result["token_replacements"] = ledger.all_token_replacements
    result["names_digest"] = hashlib.sha256("\n".join((ledger.names_salt, *ledger.bidders)).encode()).hexdigest()
    claims = {name: claim for name, claim in certificate.items() if name not in _DERIVED_FIGURES}
    version = format_of(auction, ledger.removed, needs_third_format(clearing))
    head = [version, auction, result, claims, *filter(None, [ledger.removed, ledger.sections])]
    digest = hashlib.sha256(canonical(head).encode())
    columns = (
        ledger.receipts,
        ledger.imported,
        ledger.token_replacements,
        clearing.won.view("u1").tolist(),
        clearing.critical_values.tolist(),
    )
    lines: Iterator[str] = (
        f"\n{receipt.hex()} {'01'[imported]} {replacements} {'01'[won]} {amount}"
        for receipt, imported, replacements, won, amount in zip(*columns, strict=True)
    )
    if details := _winning_offers(clearing) if isinstance(clearing, Awards) else clearing.paths:
        ends = ("".join(f" {number}" for number in details.get(bid, ())) for bid in range(len(clearing.won)))
        lines = map(str.__add__, lines, ends)
    while chunk := "".join(islice(lines, _CHUNK)):
        digest.update(chunk.encode())
    return result | {"record_digest": digest.hexdigest()}, certificate


def _winning_offers(awards: Awards) -> Mapping[int, Sequence[object]]:
    """List each winner's offers as the digest writes them: the position, and its times if they are more than one."""
    return dict(awards.awarded) | {
        bid: [f"{at}:{count}" if count > 1 else at for at, count in zip(awards.awarded[bid], times, strict=True)]
        for bid, times in awards.times.items()
    }

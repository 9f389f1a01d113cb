"""The claims of a record, and of a notice, from an auction with keyholders. docs/sealing.md specifies them."""

import json
from base64 import b64decode
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from itertools import pairwise

from . import envelopes
from .ed25519 import is_signature
from .layout import MAX_OFFERS, Json, repeated, shown
from .sealed_bids import FIELDS, BidReader
from .shares import shared_out
from .x25519 import BASE, x25519

MAX_KEYHOLDERS = 7
ENVELOPES_WORTH_A_PROCESS = 100

_MINUS_ONE = (5 * (2**252 + 27742317777372353535851937790883648493) - 1).to_bytes(32, "little")
"""A multiple of 8 that is -1 modulo the curve's order. It leaves a public key as it is, and changes any other point."""

Faults = Iterator[str]


def _canonical(value: Json) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()


def _short(digest: bytes) -> str:
    return digest[:16].hex("-", 2)


class SignedList:
    """The keyholders of an auction, a list of envelopes, and signatures of that list."""

    def __init__(self, auction: Json, items: list[Json], digest: str, signed: list[Json], receipts: str | None) -> None:
        self.auction, self.items, self.digest, self.signed = auction, items, digest, signed
        self.keyholders, self.quorum = auction["sealing"]["keyholders"], auction["sealing"]["quorum"]
        self.keys = [bytes.fromhex(each["key"]) for each in self.keyholders]
        terms = {name: term for name, term in auction.items() if name not in ("id", "status", "closes_at")}
        self._context_start = sha256(_canonical(["truebid-envelope/1", auction["id"], terms])[:-1] + b",")
        terms_digest = sha256(_canonical(["truebid-terms/1", auction["id"], terms])).hexdigest()
        self.statement = sha256(_canonical(["truebid-release/1", terms_digest, digest, receipts])).digest()

    def context(self, holder: str) -> bytes:
        context = self._context_start.copy()
        context.update(_canonical(holder) + b"]")
        return context.digest()

    def faults(self) -> Faults:
        if len(self.keyholders) > MAX_KEYHOLDERS:
            yield f"there are {len(self.keyholders)} keyholders, but the limit is {MAX_KEYHOLDERS}"
        for key in repeated(each[field] for each in self.keyholders for field in ("key", "signing_key")):
            yield f"two keyholders share the key {key}"
        for point in self.keys[:MAX_KEYHOLDERS]:
            if not any(point) or x25519(_MINUS_ONE, point) != point:
                yield f"the key {point.hex()} is not of prime order, so another keyholder's key could open its locks"
        for holder in repeated(each["holder"] for each in self.items):
            yield f"the list has two envelopes of the holder {holder}"
        pairs = [[each["holder"], each["digest"]] for each in self.items]
        digest = sha256(_canonical(["truebid-envelopes/1", self.auction["id"], pairs])).digest()
        if digest.hex() != self.digest:
            yield f"list_digest is {self.digest}, but the list's is {digest.hex()}"
        numbers = [each["keyholder"] for each in self.signed]
        if numbers != sorted(set(numbers)) or max(numbers, default=0) > len(self.keyholders):
            yield "the signatures must be those of different keyholders of the terms, in their order"
            return
        if len(numbers) < self.quorum:
            yield f"{len(numbers)} of the keyholders signed the list, but the quorum is {self.quorum}"
        for each in self.signed:
            keyholder = self.keyholders[each["keyholder"] - 1]
            if each.get("name", keyholder["name"]) != keyholder["name"]:
                yield f"keyholder {each['keyholder']} is not named {shown(each['name'])}"
            if not is_signature(bytes.fromhex(each["signature"]), digest, bytes.fromhex(keyholder["signing_key"])):
                yield f"{shown(keyholder['name'])} has not signed this list"
            elif "terms_signature" in each and not is_signature(
                bytes.fromhex(each["terms_signature"]), self.statement, bytes.fromhex(keyholder["signing_key"])
            ):
                yield f"{shown(keyholder['name'])} has signed other terms or receipts than these"

    def summary(self) -> Iterator[str]:
        """Say who vouches for the list, so that the reader can hold that against what it knows of them."""
        count, signers = len(self.keyholders), {each["keyholder"] for each in self.signed}
        yield f"Envelopes {len(self.items):,}, on a list with the fingerprint {_short(bytes.fromhex(self.digest))}."
        yield f"It took {self.quorum} of these keyholders to open them:"
        for number, each in enumerate(self.keyholders, 1):
            fingerprint = _short(sha256(_canonical(["truebid-keyholder/1", each["key"], each["signing_key"]])).digest())
            yield f"  {fingerprint}  {shown(each['name'])} {'signed' if number in signers else 'did not sign'}"
        yield "Note: check these fingerprints with the keyholders themselves."
        if len(signers) < count:
            yield "Note: ask those who did not sign whether they gave up a key for another list."
        if not self.binds_terms:
            yield "WARNING: no quorum has signed the terms, so they or the tags may have changed after the opening."

    @property
    def binds_terms(self) -> bool:
        return sum("terms_signature" in each for each in self.signed) >= int(self.quorum)


class SealedAudit:
    """Opens every envelope of a record, and compares what it finds with the outcomes and the void envelopes."""

    def __init__(self, record: Json) -> None:
        self.record, self.auction, self.envelopes = record, record["auction"], record["envelopes"]
        receipts = [self.claims.get(each["holder"], {}).get("receipt") for each in self.envelopes]
        digest = sha256(_canonical(["truebid-receipts/1", receipts])).hexdigest()
        self.list = SignedList(self.auction, self.envelopes, record["list_digest"], record["releases"], digest)
        self.void = {each["receipt"]: each["reason"] for each in record["void"]}

    @cached_property
    def contents(self) -> list[bytes]:
        return [b64decode(each["envelope"]) for each in self.envelopes]

    @cached_property
    def claims(self) -> dict[str, Json]:
        """For each holder, its outcome or its entry among the void."""
        return {each["holder"]: each for each in (*self.record["outcomes"], *self.record["void"])}

    def list_faults(self) -> Faults:
        yield from self.list.faults()
        for release in self.record["releases"]:
            for keyholder in self.list.keyholders[release["keyholder"] - 1 :][:1]:
                if x25519(bytes.fromhex(release["private_key"]), BASE).hex() != keyholder["key"]:
                    yield f"the released key is not that of {shown(keyholder['name'])}"
        for number, (each, content) in enumerate(zip(self.envelopes, self.contents, strict=True), 1):
            if sha256(content).hexdigest() != each["digest"]:
                yield f"envelope {number} does not have the digest that the list gives it"
        listed, void = _named(self.envelopes), set(_named(self.record["void"]))
        if [each for each in listed if each not in void] != _named(self.record["outcomes"]):
            yield "the outcomes are not those of the list's envelopes that are not void, in the list's order"
        elif [each for each in listed if each in void] != _named(self.record["void"]):
            yield "the void envelopes are not on the list, in the list's order"
        else:
            yield from self._arrival_faults()

    def _arrival_faults(self) -> Faults:
        times = [datetime.fromisoformat(self.claims[each["holder"]]["placed_at"]) for each in self.envelopes]
        if any(later < earlier for earlier, later in pairwise(times)):
            yield "the list is not in order of arrival"
        if any(each["imported"] for each in self.record["outcomes"]):
            yield "a bid is marked as imported, which no sealed bid can be"

    def opening_faults(self) -> Faults:
        seeds = shared_out(self._seeds, len(self.envelopes) // ENVELOPES_WORTH_A_PROCESS)
        reader, room = BidReader(self.auction), MAX_OFFERS if self.auction["rule"] == "optimal" else len(seeds)
        for place, (each, content) in enumerate(zip(self.envelopes, self.contents, strict=True)):
            text = None
            if seeds[place] >= 0:
                context, seed = self.list.context(each["holder"]), seeds[place].to_bytes(32, "big")
                text = envelopes.text_of(len(self.list.keys), context, content, seed)
            if bid := text and reader.read(text):
                offers = len(bid.get("offers", [bid]))
                bid, room = (bid, room - offers) if offers <= room else (None, room)
            yield from (f"envelope {place + 1} {fault}" for fault in _differences(self.claims[each["holder"]], bid))

    def _seeds(self, share: int, shares: int) -> Iterator[tuple[int, int]]:
        """Yield the place of each envelope of this share, and the seed that makes its locks as a number, or -1."""
        keys, quorum = self.list.keys, self.list.quorum
        released = {each["keyholder"]: bytes.fromhex(each["private_key"]) for each in self.record["releases"][:quorum]}
        for place in range(share, len(self.envelopes), shares):
            context, content = self.list.context(self.envelopes[place]["holder"]), self.contents[place]
            seed = envelopes.seed_of(keys, released, context, content)
            sound = seed and envelopes.has_locks_of(keys, quorum, context, content, seed)
            yield place, int.from_bytes(seed, "big") if seed and sound else -1

    def summary(self) -> Iterator[str]:
        yield from self.list.summary()
        if self.void:
            yield f"Note: {len(self.void):,} of the envelopes were void. The record gives the reasons."
        if self.void and not self.list.binds_terms:
            yield "WARNING: changed terms would make honest envelopes void. Have their bidders check their receipts."


def notice_faults(notice: Json, signed: SignedList) -> Faults:
    """Check that the notice's envelope is on the signed list, and holds the bid that the outcome is for."""
    yield from signed.faults()
    outcome, own = notice["outcome"], notice["sealing"]
    content, seed, context = b64decode(own["envelope"]), bytes.fromhex(own["seed"]), signed.context(outcome["holder"])
    if (outcome["holder"], outcome["digest"]) not in _named(signed.items):
        yield "this bid's envelope is not on the list"
    if sha256(content).hexdigest() != outcome["digest"]:
        yield "the envelope is not the one that the receipt binds"
    sound = envelopes.has_locks_of(signed.keys, signed.quorum, context, content, seed)
    text = sound and envelopes.text_of(len(signed.keys), context, content, seed)
    bid = text and BidReader(notice["auction"]).read(text)
    yield from (f"the envelope {fault}" for fault in _differences(outcome, bid))


def _named(entries: list[Json]) -> list[tuple[str, str]]:
    return [(each["holder"], each["digest"]) for each in entries]


def _differences(claim: Json, bid: Json) -> Faults:
    """Compare an outcome, or an entry among the void, with the bid that was found in its envelope, if any."""
    stated = {field: claim[field] for field in FIELDS if field in claim}
    if bid and not stated:
        yield f"is listed as void, but holds the valid bid {shown(bid)}"
    elif stated and not bid:
        yield "is void, but took part"
    elif bid and bid != stated:
        yield f"holds the bid {shown(bid)}, but took part with {shown(stated)}"

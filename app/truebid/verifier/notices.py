"""The claims of a bidder's notice and of a signed receipt, which docs/notices.md specifies."""

from collections.abc import Collection, Iterator
from hashlib import sha256

from .checks import Checks, Faults, canonical, receipt_of, without
from .command import outcome_in_words
from .jws import JWS, Signature
from .layout import (
    ANYTHING,
    NAME,
    OBJECT,
    TIME,
    Json,
    Unreadable,
    auction_shape,
    fields,
    hex_digits,
    is_optimal,
    list_of,
    outcome_shape,
    shown,
)
from .names import is_correction
from .optimal import audit_of
from .payments import PAYMENTS
from .sealing import SignedList, notice_faults
from .sealing_layout import IN_A_NOTICE

NOTICE_FORMAT, RECEIPT_FORMAT = "truebid-notice/1", "truebid-receipt/1"
DEPTH = 24

_HASH = hex_digits(64)


def is_signed(document: Json) -> bool:
    return type(document) is dict and str(document.get("format")).startswith(("truebid-notice/", "truebid-receipt/"))


def signed_audit_of(document: Json, keys: Collection[str] | None = None, record: Json = None) -> "SignedAudit":
    """Return the checks of a notice or receipt. `keys` are the ids or the `x` of those to accept; None accepts any."""
    if document["format"] not in (NOTICE_FORMAT, RECEIPT_FORMAT):
        raise Unreadable(f"the format {shown(document['format'])} needs a later verifier")
    return (NoticeAudit if document["format"] == NOTICE_FORMAT else ReceiptAudit)(document, keys, record)


class SignedAudit:
    """The checks that notices and receipts share. Creating one checks the layout of the document."""

    kind: str
    statement: Json
    """What the signature must sign."""

    def __init__(self, document: Json, keys: Collection[str] | None, record: Json) -> None:
        self.document, self.keys, self.record = document, keys, record
        self.signature = Signature(document["signature"])

    def checks(self) -> Checks:
        checks: Checks = [("signature", lambda: self.signature.faults(self.statement), ())]
        if self.keys is not None:
            checks.append(("key", self.key, ()))
        if self.record:
            checks += [("record", self.record_holds, ()), ("agreement", self.agreement, ("record",))]
        return checks

    def key(self) -> Faults:
        if not {self.signature.key, self.signature.key_id} & set(self.keys or ()):
            yield f"it is signed with the key {self.signature.key_id}, which is not one that was asked for"

    def record_holds(self) -> Faults:
        failed: set[str] = set()
        for name, check, premises in audit_of(self.record).checks():
            for fault in () if failed & set(premises) else check():
                failed.add(name)
                yield f"{name}: {fault}"

    def agreement(self) -> Faults:
        """Whether the record has the bid."""
        receipt, removed = self.statement["receipt"], self.record.get("removed", ())
        if self.record["auction"]["id"] != self.statement["auction_id"]:
            yield f"the record is that of another auction, {shown(self.record['auction']['id'])}"
        elif reasons := [each["reason"] for each in removed if each["receipt"] == receipt]:
            yield f"the record says that the auctioneer removed this bid before the close: {shown(reasons[0])}"
        elif reasons := [each["reason"] for each in self.record.get("void", ()) if each["receipt"] == receipt]:
            yield f"the record says that this bid's envelope was void: {shown(reasons[0])}"
        elif not self.recorded():
            yield "the record lacks this bid. Unless it was revised or withdrawn, it has been left out or changed"

    def recorded(self) -> Json:
        return next((each for each in self.record["outcomes"] if each["receipt"] == self.statement["receipt"]), None)

    def warnings(self) -> list[str]:
        """List what a reader must know although all checks hold."""
        return []

    def summary(self) -> Iterator[str]:
        """Yield the lines to be said once all checks hold."""
        yield f"The {self.kind} holds. It is signed with the key {self.signature.key_id}."
        if self.keys is None:
            yield "Note: anybody can sign with a key of their own. Give --key to insist on the service's."


class ReceiptAudit(SignedAudit):
    kind = "receipt"

    def __init__(self, receipt: Json, keys: Collection[str] | None, record: Json) -> None:
        times = {"placed_at": TIME, "standing_at": TIME}
        fields(format=ANYTHING, auction_id=NAME, bidder=NAME, receipt=_HASH, **times, signature=JWS)(receipt, "receipt")
        super().__init__(receipt, keys, record)
        self.statement = without(receipt, "signature")

    def agreement(self) -> Faults:
        """Find fault unless the record has the bid, under the receipt's name or a correction of its spelling."""
        yield from super().agreement()
        signed = self.statement["bidder"]
        if not (recorded := self.other_name()):
            return
        if any(each["bidder"] == signed for each in self.record["outcomes"]):
            yield f"{self.both_names()}, and has another bid under {shown(signed)}"
        elif not is_correction(signed, recorded):
            yield f"{self.both_names()}. If the bidder agreed to the new name, check its notice instead"

    def other_name(self) -> str | None:
        """Return the name under which a record with names has the bid, if that is not the receipt's."""
        name = ((self.record and self.recorded()) or {}).get("bidder")
        return None if name == self.statement["bidder"] else name

    def both_names(self) -> str:
        signed, recorded = shown(self.statement["bidder"]), shown(self.other_name())
        return f"the names differ: the receipt is for {signed}, but the record gives this bid to {recorded}"

    def warnings(self) -> list[str]:
        if not self.other_name():
            return []
        return [f"{self.both_names()}. It looks like a correction of spelling; make sure that both are one bidder"]

    def summary(self) -> Iterator[str]:
        yield from super().summary()
        signed = self.statement
        yield f"A bid of {shown(signed['bidder'])}, placed at {signed['placed_at']}, stood at {signed['standing_at']}."
        yield f"Its receipt is {signed['receipt']}."
        if self.record:
            yield "The record has this bid, unchanged."
            yield from (f"Note: {warning}." for warning in self.warnings())
            if self.recorded()["bidder"] is None:
                yield "Note: this record has no names, so it cannot show under which name the bid was counted."
            yield from outcome_in_words(self.record["auction"], self.recorded())


class NoticeAudit(SignedAudit):
    kind = "notice"

    def __init__(self, notice: Json, keys: Collection[str] | None, record: Json) -> None:
        _check_layout(notice)
        super().__init__(notice, keys, record)
        self.auction, self.outcome = notice["auction"], notice["outcome"]
        own = notice.get("sealing")
        self.list = own and SignedList(
            self.auction, own["items"], own["list_digest"], own["signatures"], own.get("receipts_digest")
        )
        self.statement = without(notice, "auction", "outcome", "path", "sealing", "signature") | {
            "auction_id": self.auction["id"],
            "auction_digest": sha256(canonical(self.auction)).hexdigest(),
            "bidder": self.outcome["bidder"],
            "receipt": self.outcome["receipt"],
        }

    def checks(self) -> Checks:
        sealed: Checks = [("envelope", lambda: notice_faults(self.document, self.list), ())] if self.list else []
        return [("receipt", self.receipt, ()), ("path", self.path, ()), *sealed, *super().checks()]

    def receipt(self) -> Faults:
        if receipt_of(self.auction, self.outcome) != self.outcome["receipt"]:
            yield "the receipt is not the hash of this bid and these terms"

    def path(self) -> Faults:
        node = leaf(self.outcome)
        for partner in self.document["path"]:
            node = parent(node, bytes.fromhex(partner))
        if node.hex() != self.document["root"]:
            yield "the path does not lead from this outcome to the root"

    def agreement(self) -> Faults:
        signed, stated = self.document["record_digest"], self.record["result"]["record_digest"]
        if faults := list(super().agreement()):
            yield from faults
            return
        if signed != stated:
            yield f"the notice is for the record {signed}, but this record's digest is {stated}"
        if self.list and self.list.digest != self.record.get("list_digest"):
            yield "the record has another list of envelopes"
        if self.record["auction"] != self.auction:
            yield "the record has other terms or another deadline"
        true = disclosed(self.recorded(), self.record["auction"])
        for field in sorted(true.keys() | self.outcome.keys()):
            here, there = self.outcome.get(field), true.get(field)
            if here != there and (field != "bidder" or there):
                yield f"{field} is {shown(here)} in the notice, but {shown(there)} in the record"
        if root_of(self.record).hex() != self.document["root"]:
            yield "the notice's root is not that of the record's outcomes"

    def summary(self) -> Iterator[str]:
        yield from super().summary()
        yield f"It is for the bid of {shown(self.outcome['bidder'])} in {shown(self.auction['title'])}."
        yield from outcome_in_words(self.auction, self.outcome)
        if is_optimal(self.auction) and "fallback" not in self.outcome:
            yield PAYMENTS[self.auction.get("payments", "vcg")].meaning
        if self.list:
            yield "Its envelope was on the list that the keyholders signed."
            yield from self.list.summary()
        if self.outcome["imported"]:
            yield "Note: the auctioneer entered this bid, and so knew it before the close."
        if self.record:
            yield f"The record {self.document['record_digest']} holds, and has this very outcome."
        else:
            yield f"Only the record {self.document['record_digest']} can show that this outcome is the right one."


def _check_layout(notice: Json) -> None:
    hashes = {"record_digest": _HASH, "root": _HASH, "path": list_of(_HASH)}
    if type(notice.get("auction")) is dict and "sealing" in notice["auction"]:
        hashes["sealing"] = IN_A_NOTICE
    fields(format=ANYTHING, auction=OBJECT, outcome=OBJECT, **hashes, signature=JWS)(notice, "notice")
    if len(notice["path"]) != DEPTH:
        raise Unreadable(f"notice.path must have {DEPTH} hashes")
    auction, outcome = notice["auction"], notice["outcome"]
    auction_shape(auction)(auction, "notice.auction")
    if outcome.get("critical_value", "") is None and outcome.get("won") is False:
        outcome = outcome | {"critical_value": outcome.get("payment")}  # it is withheld; any amount has its shape
    outcome_shape(auction)(outcome, "notice.outcome")
    NAME(outcome["bidder"], "notice.outcome.bidder")


def disclosed(outcome: Json, auction: Json) -> Json:
    return outcome | {"critical_value": None} if auction["disclosure"] == "own" and not outcome["won"] else outcome


def leaf(outcome: Json) -> bytes:
    return sha256(b"\0" + canonical(outcome | {"bidder": None})).digest()


def parent(one: bytes, other: bytes) -> bytes:
    return sha256(b"\1" + min(one, other) + max(one, other)).digest()


def root_of(record: Json) -> bytes:
    nodes = [leaf(disclosed(outcome, record["auction"])) for outcome in record["outcomes"]]
    seed = sha256(bytes.fromhex(record["result"]["names_digest"]) + b"".join(nodes)).digest()
    for level in range(DEPTH):
        if len(nodes) % 2:
            nodes.append(sha256(b"\2" + seed + bytes([level])).digest())
        nodes = list(map(parent, nodes[::2], nodes[1::2]))
    return nodes[0]

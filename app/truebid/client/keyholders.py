"""The routes for keyholders, and a keyholder's file of keys."""

import json
import os
import secrets
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, Field, ValidationError

from truebid import documents
from truebid.client.errors import UnexpectedAnswer
from truebid.client.requesting import SLOW, Ref, Requester, path_of
from truebid.client.sealing import fixed_terms_of
from truebid.domain.sealing import keys
from truebid.domain.sealing.digests import ListItem, list_digest, short_form, terms_digest, terms_statement
from truebid.domain.values import clean_email, clean_name, quoted
from truebid.refusals import Invalid

FORMAT = "truebid-keyholder/1"

_LONGEST_FILE = 2**16
_Hex = Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$")]


class KeyholderRoutes(Requester):
    async def end_bidding(self, auction: Ref) -> documents.Auction:
        """Closes the auction without waiting for its result, which keyholders may take days to allow."""
        await self._send("POST", path_of(auction, "close"), query={"wait": 0})
        return await self._read(documents.Auction, "GET", path_of(auction))

    async def read_keyholders(self, auction: Ref) -> documents.Keyholders:
        """The auction, its keyholders' fingerprints, and who has released."""
        return await self._read(documents.Keyholders, "GET", path_of(auction, "keyholders"))

    async def read_envelopes(self, auction: Ref) -> documents.EnvelopeList:
        """The list of envelopes, once bidding has ended."""
        return await self._read(documents.EnvelopeList, "GET", path_of(auction, "envelopes"), timeout=SLOW)

    async def add_release(
        self, auction: Ref, private_key: str, signature: str, terms_signature: str | None = None
    ) -> documents.Keyholders:
        """Hands in a keyholder's release, which `KeyFile.release` makes. The auctioneer can relay one."""
        body = {"private_key": private_key, "signature": signature}
        body |= {"terms_signature": terms_signature} if terms_signature else {}
        return await self._read(documents.Keyholders, "POST", path_of(auction, "releases"), body=body, timeout=SLOW)


def _checked_time(text: str) -> str:
    datetime.fromisoformat(text).astimezone(UTC)
    return text


class _StoredKeys(BaseModel, extra="forbid", strict=True):
    format: Literal["truebid-keyholder/1"]
    name: Annotated[str, Field(pattern=r"^\P{Cc}+$")]
    email: str | None = None
    private_key: _Hex
    private_signing_key: _Hex
    url: str | None = None
    auction_id: str | None = None
    closes_at: Annotated[str, AfterValidator(_checked_time)] | None = None
    terms: _Hex | None = None
    receipts: str | None = None
    signed: _Hex | None = None


@dataclass
class KeyFile:
    """A keyholder's private keys for one auction. The file also notes that auction, and the list that was signed."""

    path: Path
    name: str
    email: str | None = None
    private_key: str = field(default_factory=lambda: secrets.token_hex(32), repr=False)
    private_signing_key: str = field(default_factory=lambda: secrets.token_hex(32), repr=False)
    url: str | None = None
    auction_id: str | None = None
    closes_at: str | None = None
    """The latest deadline that the server has shown."""
    signed: str | None = None
    """The digest of the list."""
    terms: str | None = None
    """The digest of the terms, as they were first shown once bidding had opened."""
    receipts: str | None = None
    """The digest of the receipts that were signed with the list."""

    @classmethod
    def create(cls, path: str | os.PathLike[str], name: str, email: str | None = None) -> Self:
        """Make new keys in a new file, which only its owner can read."""
        made = cls(Path(path), clean_name(name, "name"), email and clean_email(email, "email"))
        try:
            made.path.touch(0o600, exist_ok=False)
        except FileExistsError:
            raise Invalid("This file exists, and may hold keys. Name a new one.", str(path)) from None
        made._save()
        return made

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        with Path(path).open("rb") as file:
            data = file.read(_LONGEST_FILE)
        try:
            return cls(Path(path), **_StoredKeys.model_validate(json.loads(data)).model_dump(exclude={"format"}))
        except ValidationError as error:
            place = error.errors()[0]["loc"]
            fault = f"The field {quoted(str(place[0]))} is missing, unknown or damaged." if place else "It has no keys."
        except json.JSONDecodeError as error:
            fault = f"Line {error.lineno} is not JSON."
        except (ValueError, RecursionError, OverflowError):
            fault = "It is damaged."
        raise Invalid(f"This is not a keyholder's file of keys. {fault} Use your copy, if you kept one.", str(path))

    def public(self) -> dict[str, str]:
        """Return the keyholder as the term `sealing` lists it. This is for the auctioneer, and is no secret."""
        return {
            "name": self.name,
            "key": keys.public_key(bytes.fromhex(self.private_key)).hex(),
            "signing_key": keys.public_signing_key(bytes.fromhex(self.private_signing_key)).hex(),
        } | ({"email": self.email} if self.email else {})

    @property
    def fingerprint(self) -> str:
        return keys.fingerprint(self.public()["key"], self.public()["signing_key"])

    def token(self, auction: Ref) -> str:
        """Return the token with which a client acts as this keyholder."""
        auction_id = auction if isinstance(auction, str) else auction.id
        return keys.token_for(bytes.fromhex(self.private_signing_key), auction_id)

    def deadline(self) -> datetime | None:
        return datetime.fromisoformat(self.closes_at).astimezone(UTC) if self.closes_at else None

    def is_early(self) -> bool:
        """Whether this machine's clock is still ahead of the deadline."""
        return (deadline := self.deadline()) is not None and datetime.now(UTC) < deadline

    def follow(self, auction: documents.Auction, url: str | None = None) -> None:
        """Tie the keys to this auction for good, and note its terms and deadline. From then on, refuse any others."""
        listed = auction.sealing.keyholders if auction.sealing else ()
        if self.fingerprint not in (keys.fingerprint(each.key, each.signing_key) for each in listed):
            raise Invalid(f"These keys are not among those of {quoted(auction.title)}.", str(self.path))
        self._catch_up()
        if self.auction_id not in (None, auction.id):
            raise Invalid(
                f"These keys serve the auction {self.auction_id}. Giving them up for another would open its bids too. "
                "Tell the auctioneer that each auction needs new keys.",
                str(self.path),
            )
        if self.terms not in (None, terms := terms_digest(auction.id, fixed_terms_of(auction)).hex()):
            raise _untrustworthy("The terms have changed since you last saw them, although bidding had opened.")
        self.auction_id, self.url = auction.id, url or self.url
        self.terms = self.terms if auction.status == "draft" else terms
        if deadlines := [each for each in (self.deadline(), auction.closes_at) if each]:
            self.closes_at = max(deadlines).isoformat()
        self._save()

    def digest_of(self, auction: documents.Auction, listed: documents.EnvelopeList) -> bytes:
        """Compute the list's digest here, and refuse a list that no keyholder should sign."""
        self.follow(auction)
        try:
            items = [ListItem(bytes.fromhex(each.holder), bytes.fromhex(each.digest)) for each in listed.items]
            signatures = [(each.keyholder, bytes.fromhex(each.signature)) for each in listed.signatures]
            of_terms = [
                (each.keyholder, bytes.fromhex(each.terms_signature))
                for each in listed.signatures
                if each.terms_signature
            ]
        except ValueError:
            raise UnexpectedAnswer("The server's list of envelopes is malformed.") from None
        digest, others = list_digest(auction.id, items), auction.sealing.keyholders if auction.sealing else []
        if digest.hex() != listed.list_digest:
            raise _untrustworthy("The server's digest is not that of the list that it shows.")
        if len({item.holder for item in items}) < len(items):
            raise _untrustworthy("The list has two envelopes from one holder.")
        signing_keys = {x: bytes.fromhex(each.signing_key) for x, each in enumerate(others, 1)}
        if not all(x in signing_keys and keys.has_signed(signing_keys[x], digest, each) for x, each in signatures):
            raise _untrustworthy("Another keyholder has signed a different list.")
        statement = self._statement(listed)
        if not all(keys.has_signed(signing_keys[x], statement, each) for x, each in of_terms):
            raise _untrustworthy("Another keyholder has signed different terms or receipts.")
        if self.signed and (self.signed, self.receipts) != (digest.hex(), listed.receipts_digest):
            raise _untrustworthy(f"You have signed another list, and this one is {short_form(digest)}.")
        return digest

    def release(
        self, auction: documents.Auction, listed: documents.EnvelopeList, early: bool = False
    ) -> dict[str, str]:
        """Sign the list and the terms, and return both with the private key, for `add_release`. This cannot be undone.

        The file notes the list first, and no other is ever signed. Ahead of the deadline this needs `early`.
        """
        digest = self.digest_of(auction, listed)
        if self.is_early() and not (early or self.signed):
            raise Invalid(f"By this machine's clock the deadline, {self.closes_at}, has not come.", "early")
        self.signed, self.receipts = digest.hex(), listed.receipts_digest
        self._save()
        signatures = (
            keys.sign(bytes.fromhex(self.private_signing_key), each) for each in (digest, self._statement(listed))
        )
        return keys.Release(bytes.fromhex(self.private_key), *signatures).document()

    def _statement(self, listed: documents.EnvelopeList) -> bytes:
        if not self.terms:
            raise _untrustworthy("The server shows a list of envelopes for a draft.")
        return terms_statement(self.terms, listed.list_digest, listed.receipts_digest)

    def _catch_up(self) -> None:
        """Take over what another program has noted in the file since it was loaded."""
        stored = self.load(self.path)
        self.auction_id, self.closes_at, self.signed = stored.auction_id, stored.closes_at, stored.signed
        self.terms, self.receipts = stored.terms, stored.receipts

    def _save(self) -> None:
        stored = {name: each for name, each in asdict(self).items() if name != "path" and each is not None}
        target = self.path.resolve()
        with NamedTemporaryFile("w", encoding="utf-8", dir=target.parent, prefix=".keys-", delete=False) as draft:
            json.dump({"format": FORMAT} | stored, draft, indent=1, ensure_ascii=False)
            draft.flush()
            os.fsync(draft.fileno())
        Path(draft.name).replace(target)


def _untrustworthy(reason: str) -> Invalid:
    return Invalid(f"{reason} Do not release. Tell the other keyholders and the bidders.")

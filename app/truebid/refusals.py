"""Every way in which Truebid says no. Each has a stable code, and a message that says what to do."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Self


class Remedy(NamedTuple):
    """An option that would cure a refusal or settle a doubt. Each front end words it in its own way."""

    purpose: str
    """The start of a sentence, such as "To leave out invalid bids"."""
    option: str
    """As the library and a query name it, such as "skip_invalid"."""
    value: str | bool | None = None
    """True for a switch, and None where only the user knows the value."""


class Remark(str):
    """A note or a warning, which may name a remedy."""

    remedy: Remedy | None

    def __new__(cls, text: str, remedy: Remedy | None = None) -> Self:
        remark = super().__new__(cls, text)
        remark.remedy = remedy
        return remark


class Refusal(Exception):
    """`place` is where in the input the cause lies. `others` are more refusals of the same input."""

    code = "invalid_request"
    retry_after: float | None = None
    """In seconds, where the same request may succeed later."""
    status: int | None = None
    request_id: str | None = None
    """The client sets these two from the server's answer."""

    def __init__(
        self, reason: str, place: str = "", others: Sequence["Refusal"] = (), remedy: Remedy | None = None
    ) -> None:
        super().__init__(reason, place, others, remedy)
        self.reason, self.place, self.others, self.remedy = reason, place, others, remedy

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}" if self.place else self.reason

    def at(self, place: str) -> Self:
        return type(self)(self.reason, place, self.others, self.remedy)

    def along_with(self, others: Sequence["Refusal"]) -> Self:
        return type(self)(self.reason, self.place, others, self.remedy)

    def each(self) -> list["Refusal"]:
        return [self, *self.others]

    def document(self) -> dict[str, str]:
        option = {"option": self.remedy.option} if self.remedy else {}
        return {"code": self.code, "place": self.place, "detail": worded(self.reason, self.remedy, in_query)} | option


def worded(text: str, remedy: Remedy | None, words: Callable[[Remedy], str]) -> str:
    """The text, and then its remedy in a front end's words, such as "give --exclusive"."""
    return f"{text} {remedy.purpose}, {words(remedy)}." if remedy else str(text)


def remedy_of(remark: str) -> Remedy | None:
    return remark.remedy if isinstance(remark, Remark) else None


def in_query(remedy: Remedy) -> str:
    """The words of documents, which is what the API answers with."""
    if remedy.option == "goods":
        return "send a form with the part goods"
    return f"give {remedy.option}={'true' if remedy.value is True else remedy.value or ''}"


class Invalid(Refusal):
    code = "invalid_request"


class UnknownGood(Refusal):
    code = "unknown_good"


class UnknownNode(Refusal):
    code = "unknown_node"


class ExceedsSupply(Refusal):
    code = "exceeds_supply"


class BelowReserve(Refusal):
    code = "below_reserve"


class AboveReserve(Refusal):
    code = "above_reserve"


class BundleTooLarge(Refusal):
    code = "bundle_too_large"


class TooManyDecimals(Refusal):
    code = "too_many_decimals"


class NoRoute(Refusal):
    code = "no_route"


class DuplicateBidder(Refusal):
    code = "duplicate_bidder"


class Ambiguous(Refusal):
    code = "ambiguous_file"


class KeyReused(Refusal):
    code = "idempotency_key_reused"


class TooLarge(Refusal):
    code = "too_large"


class Unauthorized(Refusal):
    code = "unauthorized"


class TokenReplaced(Unauthorized):
    """The auctioneer has given the bidder another token."""


class Forbidden(Refusal):
    code = "forbidden"


class BidderRemoved(Forbidden):
    code = "bidder_removed"


class NotAdmitted(Forbidden):
    """The token is that of an application which is undecided or was rejected."""

    code = "not_admitted"


class NotFound(Refusal):
    code = "not_found"


class EnvelopeVoid(NotFound):
    """The bidder has no outcome, since its envelope did not open or held no valid bid."""

    code = "envelope_void"


class AuctionClosed(Refusal):
    code = "auction_closed"


class NotOpen(Refusal):
    code = "not_open"


class NotDraft(Refusal):
    code = "not_draft"


class TermsChanged(Refusal):
    code = "terms_changed"


class NotClosed(Refusal):
    code = "not_closed"


class NameTaken(Refusal):
    code = "name_taken"


class LastOwner(Refusal):
    code = "last_owner"


class AlreadyDecided(Refusal):
    """The question has its answer, or the application was admitted."""

    code = "already_decided"


class StillKept(Refusal):
    """The organisation's keeping period has not ended for this auction."""

    code = "still_kept"


class Unsolved(Refusal):
    """No allocation was proved the best in the time allowed."""

    code = "unsolved"


class RateLimited(Refusal):
    code = "rate_limited"
    retry_after: float | None = 1


class Unavailable(Refusal):
    code = "unavailable"
    retry_after = 1

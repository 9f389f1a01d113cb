"""Every way in which Truebid says no. Each has a stable code, and a message that says what to do."""

from collections.abc import Sequence
from typing import Self


class Refusal(Exception):
    """`place` is where in the input the cause lies. `others` are more refusals of the same input."""

    code = "invalid_request"
    retry_after: float | None = None
    """In seconds, where the same request may succeed later."""

    def __init__(self, reason: str, place: str = "", others: Sequence["Refusal"] = ()) -> None:
        super().__init__(reason, place, others)
        self.reason, self.place, self.others = reason, place, others

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}" if self.place else self.reason

    def at(self, place: str) -> Self:
        return type(self)(self.reason, place, self.others)

    def along_with(self, others: Sequence["Refusal"]) -> Self:
        return type(self)(self.reason, self.place, others)

    def each(self) -> list["Refusal"]:
        return [self, *self.others]

    def document(self) -> dict[str, str]:
        return {"code": self.code, "place": self.place, "detail": self.reason}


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


class Forbidden(Refusal):
    code = "forbidden"


class NotFound(Refusal):
    code = "not_found"


class AuctionClosed(Refusal):
    code = "auction_closed"


class NotClosed(Refusal):
    code = "not_closed"


class NameTaken(Refusal):
    code = "name_taken"


class RateLimited(Refusal):
    code = "rate_limited"
    retry_after: float | None = 1


class Unavailable(Refusal):
    code = "unavailable"
    retry_after = 1

"""An auction's life: its states, what each allows, and the state that follows."""

from enum import Enum, StrEnum, auto

from truebid.refusals import AuctionClosed, NotClosed, NotDraft, NotFound, NotOpen, Refusal


class Status(StrEnum):
    DRAFT = "draft"
    OPEN = "open"
    SEALED = "sealed"
    """Bidding has ended, and the envelopes wait for the keyholders."""
    CLOSING = "closing"
    CLOSED = "closed"
    CANCELLED = "cancelled"


class Hidden(StrEnum):
    """The states in which nobody can see an auction."""

    STAGING = "staging"
    """An import is still writing it."""
    ERASING = "erasing"
    ERASED = "erased"
    """Only an empty row is left, which keeps its number from being used again."""


class Action(Enum):
    DRAFT = auto()
    EDIT = auto()
    OPEN = auto()
    PREPARE = auto()
    """To change the bidders or the deadline, or to import bids."""
    BID = auto()
    CLOSE = auto()
    SEAL = auto()
    """To close an auction that has keyholders."""
    READ_LIST = auto()
    """To read the list of envelopes."""
    RELEASE = auto()
    """To add a keyholder's key and signature. One that comes after the quorum still vouches for the list."""
    UNSEAL = auto()
    """To start the clearing, once a quorum has released."""
    PUBLISH = auto()
    CANCEL = auto()
    GIVE_UP = auto()
    """To cancel a clearing that has failed, or a search for the best allocation."""
    READ_RESULT = auto()
    ERASE = auto()
    FORGET = auto()


ALLOWED: dict[str, dict[Action, str]] = {
    Hidden.STAGING: {
        Action.PREPARE: Hidden.STAGING,
        Action.DRAFT: Status.DRAFT,
        Action.OPEN: Status.OPEN,
    },
    Status.DRAFT: {
        Action.EDIT: Status.DRAFT,
        Action.PREPARE: Status.DRAFT,
        Action.OPEN: Status.OPEN,
        Action.CANCEL: Status.CANCELLED,
        Action.ERASE: Hidden.ERASING,
    },
    Status.OPEN: {
        Action.OPEN: Status.OPEN,
        Action.PREPARE: Status.OPEN,
        Action.BID: Status.OPEN,
        Action.CLOSE: Status.CLOSING,
        Action.SEAL: Status.SEALED,
        Action.CANCEL: Status.CANCELLED,
    },
    Status.SEALED: {
        Action.CLOSE: Status.SEALED,
        Action.READ_LIST: Status.SEALED,
        Action.RELEASE: Status.SEALED,
        Action.UNSEAL: Status.CLOSING,
        Action.CANCEL: Status.CANCELLED,
    },
    Status.CLOSING: {
        Action.READ_LIST: Status.CLOSING,
        Action.RELEASE: Status.CLOSING,
        Action.CLOSE: Status.CLOSING,
        Action.PUBLISH: Status.CLOSED,
        Action.GIVE_UP: Status.CANCELLED,
    },
    Status.CLOSED: {
        Action.CLOSE: Status.CLOSED,
        Action.READ_LIST: Status.CLOSED,
        Action.RELEASE: Status.CLOSED,
        Action.READ_RESULT: Status.CLOSED,
        Action.ERASE: Hidden.ERASING,
    },
    Status.CANCELLED: {
        Action.READ_LIST: Status.CANCELLED,
        Action.CANCEL: Status.CANCELLED,
        Action.ERASE: Hidden.ERASING,
    },
    Hidden.ERASING: {Action.FORGET: Hidden.ERASED},
    Hidden.ERASED: {},
}
"""For each state, what it allows and the state after that."""

_NO_RESULT: dict[str, str] = {
    Status.DRAFT: "This auction is still a draft. Ask again after the close.",
    Status.OPEN: "This auction is still open, and its bids are sealed. Ask again after the close.",
    Status.SEALED: "This auction's envelopes are not yet open. Ask again once enough keyholders have released.",
    Status.CLOSING: "This auction is being cleared. Ask again shortly.",
    Status.CANCELLED: "This auction was cancelled, so it has no result and its bids are shown to nobody.",
}


def allows(state: str, action: Action) -> bool:
    return action in ALLOWED[state]


def require(state: str, action: Action) -> str:
    """Return the state after the action, or refuse the action if this state does not allow it."""
    if not allows(state, action):
        raise _refusal(state, action)
    return ALLOWED[state][action]


def state_at(now: int, stored: str, opens_at: int | None, closes_at: int | None, sealing: bool = False) -> str:
    """Return the state now. The times to open and to close take effect before any worker has stored that."""
    state = Status.OPEN if stored == Status.DRAFT and opens_at is not None and opens_at <= now else stored
    if state == Status.OPEN and closes_at is not None and closes_at <= now:
        return Status.SEALED if sealing else Status.CLOSING
    return state


def no_such_auction() -> NotFound:
    return NotFound("There is no such auction for this token.")


def _refusal(state: str, action: Action) -> Refusal:
    if state in tuple(Hidden):
        return no_such_auction()
    if action is Action.READ_RESULT:
        return NotClosed(_NO_RESULT[state])
    if action is Action.ERASE:
        return NotClosed("Only a draft, or an auction that is closed or cancelled, can be erased.")
    if action in (Action.READ_LIST, Action.RELEASE) and state != Status.CANCELLED:
        return NotClosed("Bidding has not ended, so the list of envelopes is not fixed. Come back after the close.")
    if state == Status.DRAFT:
        return NotOpen("This auction is a draft. It takes bids, and can be closed, once the auctioneer has opened it.")
    if state == Status.OPEN:
        return NotDraft("This auction is open, so its terms cannot change. Only its deadline can.")
    if state == Status.CANCELLED:
        return AuctionClosed("This auction was cancelled, so nothing in it can change.")
    return AuctionClosed("Bidding in this auction has ended, so nothing in it can change.")

"""The table of access: who may do and see what, and in which state of an auction.

Every route and page needs one permission, and each permission is one row of `TABLE`. `web.access` finds a route's row.
"""

from enum import Enum, StrEnum, auto
from typing import NamedTuple

from truebid.domain import lifecycle
from truebid.domain.lifecycle import Action
from truebid.refusals import Forbidden


class MemberRole(StrEnum):
    """What a member of an organisation is."""

    OWNER = "owner"
    MANAGER = "manager"
    VIEWER = "viewer"


class Outsider(StrEnum):
    """What a caller is who is no member."""

    BIDDER = "bidder"
    KEYHOLDER = "keyholder"
    ANYBODY = "anybody"


Party = MemberRole | Outsider


class Permission(Enum):
    PUBLIC = auto()
    """To use what needs no token, or checks a credential of its own."""
    FOLLOW = auto()
    """To read what an auction's bidders and members share, such as its terms."""
    BID = auto()
    """To act as a bidder, and to read what is that bidder's own."""
    READ = auto()
    """To read the organisation's auctions, bidders and settings. No bid is among them."""
    RUN = auto()
    """To create, change, close and erase auctions."""
    ADMINISTER = auto()
    """To change the members and the organisation's settings."""
    READ_OUTCOMES = auto()
    """To read every bid, with its bidder's name."""
    READ_OWN_OUTCOME = auto()
    """To read one's own outcome, notice and award sheet."""
    READ_RESULT = auto()
    """To read the totals and the certificate."""
    READ_RECORD = auto()
    """To download the record, which has every bid."""
    FOLLOW_SEALING = auto()
    """To read who the keyholders are and, once bidding has ended, the list of envelopes."""
    RELEASE = auto()
    """To hand in a keyholder's release."""


class Access(NamedTuple):
    who: frozenset[Party]
    refusal: str
    """What anybody else is told."""
    when: Action | None = None
    """The auction's state must allow this action. A write checks the state itself, under the auction's lock."""
    disclosures: tuple[str, ...] | None = None
    """Those under which a bidder has the permission. None stands for all."""


_OWNERS = frozenset[Party]([MemberRole.OWNER])
_MANAGERS = _OWNERS | {MemberRole.MANAGER}
_MEMBERS = _MANAGERS | {MemberRole.VIEWER}
_BIDDERS = frozenset[Party]([Outsider.BIDDER])
_KEYHOLDERS = frozenset[Party]([Outsider.KEYHOLDER])
_PARTICIPANTS = _MEMBERS | _BIDDERS

_ONLY_AUCTIONEER = "Only an auctioneer can do this."
_ONLY_BIDDER = "Only a bidder can do this, with its own token."

TABLE = {
    Permission.PUBLIC: Access(_MEMBERS | set(Outsider), ""),
    Permission.FOLLOW: Access(_PARTICIPANTS, "Only the auctioneer and its bidders can read this."),
    Permission.BID: Access(_BIDDERS, _ONLY_BIDDER),
    Permission.READ: Access(_MEMBERS, _ONLY_AUCTIONEER),
    Permission.RUN: Access(_MANAGERS, _ONLY_AUCTIONEER),
    Permission.ADMINISTER: Access(_OWNERS, _ONLY_AUCTIONEER),
    Permission.READ_OUTCOMES: Access(_MEMBERS, _ONLY_AUCTIONEER, Action.READ_RESULT),
    Permission.READ_OWN_OUTCOME: Access(_BIDDERS, _ONLY_BIDDER, Action.READ_RESULT),
    Permission.READ_RESULT: Access(
        _PARTICIPANTS,
        "In this auction a bidder can read only its own outcome.",
        Action.READ_RESULT,
        ("summary", "full"),
    ),
    Permission.READ_RECORD: Access(
        _PARTICIPANTS, "In this auction only the auctioneer can read the record.", Action.READ_RESULT, ("full",)
    ),
    Permission.FOLLOW_SEALING: Access(_PARTICIPANTS | _KEYHOLDERS, "Only those who take part can read this."),
    Permission.RELEASE: Access(_MANAGERS | _KEYHOLDERS, "Only a keyholder or the auctioneer can hand in a release."),
}


def allows(permission: Permission, party: Party) -> bool:
    """Whether this party has the permission, in some state and under some disclosure."""
    return party in TABLE[permission].who


def require(permission: Permission, party: Party, state: str | None = None, disclosure: str | None = None) -> None:
    """Refuse a party that lacks the permission. The auction's state and disclosure are checked if they are given."""
    row = TABLE[permission]
    if party not in row.who:
        raise Forbidden(
            _too_junior(party, row) if isinstance(party, MemberRole) and row.who & _MEMBERS else row.refusal
        )
    if row.when and state:
        lifecycle.require(state, row.when)
    if party is Outsider.BIDDER and disclosure and row.disclosures and disclosure not in row.disclosures:
        raise Forbidden(row.refusal)


def _too_junior(role: MemberRole, row: Access) -> str:
    needed = "an owner or a manager" if MemberRole.MANAGER in row.who else "an owner"
    return f"You are a {role}, and only {needed} can do this. An owner can change your role."

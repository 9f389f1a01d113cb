"""Who gets what in a closed auction of goods."""

from truebid.documents.base import Model, Money, Open
from truebid.domain.award_words import WhyLeft


class Share(Model):
    bidder: str | None
    units: int


class LotAward(Model):
    good: str
    supply: int
    awarded: int
    left: int
    why_left: Open[WhyLeft] | None
    """`not_awarded` means that more was offered, but bundles, minimums, limits or rules kept it out."""
    shares: list[Share]
    """The largest first."""


class WinnerAward(Model):
    bidder: str | None
    tags: list[str]
    units: int
    value: Money
    """What it was awarded, at its own prices and after its discount."""
    discount: Money
    payment: Money
    vcg_payment: Money | None
    """Under `core`, what the payment would have been under `vcg`."""


class RuleUse(Model):
    key: str
    """The rule's place in `award_rules`, such as `max_winners` or `caps[0]`."""
    text: str
    binds: bool
    """Whether the award is at the rule's limit while a bidder offered more, or a handicap applies to an offer."""
    reached_by: list[str | None]
    """The bidders of whom that is true."""


class Award(Model):
    lots: list[LotAward]
    winners: list[WinnerAward]
    rules: list[RuleUse]

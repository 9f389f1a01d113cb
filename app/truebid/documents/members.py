"""An organisation and its members."""

from pydantic import Field

from truebid.documents.base import Id, Model, Open, Page, Time
from truebid.domain.access import MemberRole


class Member(Model):
    id: Id
    name: str
    role: Open[MemberRole]
    email: str | None
    created_at: Time


class NewMember(Member):
    token: str = Field(repr=False)
    """Shown only this once."""


class Members(Page[Member]):
    pass


class Organisation(Model):
    name: str
    keep_days: int
    """For how many days after its end an auction cannot be erased."""

"""The state of an auction's mail."""

from truebid.documents.base import Model, Open
from truebid.domain.mail_texts import FailureCause


class MailFailure(Model):
    """Mails whose last attempt failed in the same way."""

    failure: str
    cause: Open[FailureCause] | None
    """Null for a failure from before release 0.3."""
    mails: int
    retrying: bool
    """Whether Truebid still tries them again by itself."""


class MailReport(Model):
    waiting: int
    """How many mails are still to be sent."""
    failed: int
    """How many were given up."""
    failures: list[MailFailure]

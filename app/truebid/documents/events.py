"""What has happened in an auction. No event holds a bundle or a value."""

from truebid.documents.base import Absent, Id, Model, Open, Page, Time
from truebid.domain.events import EventType


class EventData(Model):
    """A bidder gets only what concerns it or every bidder."""

    auction: Id
    bidder: Absent[Id] = None
    """If the event is about one bidder."""
    name: Absent[str] = None
    previous_name: Absent[str] = None
    reason: Absent[str] = None
    """Why the bidder was removed."""
    bidders: Absent[int] = None
    """How many were added."""
    bids: Absent[int] = None
    """How many were imported."""
    replaced: Absent[int] = None
    """How many of those took the place of earlier ones."""
    closes_at: Absent[Time] = None
    attempts: Absent[int] = None
    """How often the clearing has been tried."""
    keyholder: Absent[str] = None
    needed: Absent[int] = None
    """How many more keyholders must release. Bidders get these two as well."""
    void: Absent[int] = None
    """How many envelopes were void."""
    bids_opened: Absent[bool] = None
    """Tells everybody that the auction was cancelled after its envelopes had been opened."""
    application: Absent[Id] = None
    question: Absent[Id] = None
    announcement: Absent[Id] = None
    document: Absent[Id] = None
    file: Absent[str] = None
    """The document's name."""


class Actor(Model):
    id: Id
    name: str


class Event(Model):
    id: int
    """Counts from 1 the events that this token can see, and serves as a cursor."""
    type: Open[EventType]
    timestamp: Time
    data: EventData
    actor: Absent[Actor] = None
    """The member who caused it. Only members get this, and only in an organisation that has had several."""


class Events(Page[Event]):
    pass

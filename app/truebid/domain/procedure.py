"""The states and limits of what surrounds the bidding: members, applications, questions and documents."""

from enum import StrEnum

from truebid.limits import MEGABYTE

MAX_MEMBERS = 1_000
MAX_KEEP_DAYS = 36_500
MAX_WAITING_APPLICATIONS, MAX_APPLICATIONS = 1_000, 20_000
MAX_NOTE_LENGTH = 2_000
MAX_WAITING_QUESTIONS, MAX_QUESTIONS = 20, 20_000
"""The first is for one bidder, and the second for the auction."""
MAX_ANNOUNCEMENTS = 1_000
MAX_DOCUMENTS = 100
MAX_DOCUMENT_BYTES = 25 * MEGABYTE


class ApplicationStatus(StrEnum):
    PENDING = "pending"
    ADMITTED = "admitted"
    REJECTED = "rejected"

"""What the panels on an auction's pages show of its documents, applications, questions and announcements."""

from functools import cached_property

from starlette.requests import Request

from truebid import documents
from truebid.domain.procedure import MAX_ANNOUNCEMENTS
from truebid.service.procedure import applications, attachments, questions
from truebid.store.auctions import AuctionRow
from truebid.store.questions import QuestionCounts
from truebid.web.services import context_of, public_url


class ProcedurePanel:
    """Each part is read when a template first asks for it, so a page without the panel pays nothing."""

    def __init__(self, request: Request, auction: AuctionRow) -> None:
        self._request, self._context, self._auction = request, context_of(request), auction

    @cached_property
    def files(self) -> list[documents.Attachment]:
        return attachments.listed(self._context, self._auction)

    @cached_property
    def applications(self) -> dict[str, int]:
        """How many have each status."""
        return applications.count_by_status(self._context, self._auction)

    @cached_property
    def questions(self) -> QuestionCounts:
        return questions.count(self._context, self._auction)

    @cached_property
    def announcements(self) -> list[documents.Announcement]:
        """Newest first."""
        return questions.announcements(self._context, self._auction, None, MAX_ANNOUNCEMENTS).items[::-1]

    @property
    def public_link(self) -> str:
        return f"{public_url(self._request)}/public/auctions/{self._auction.id}"

"""Open calls and their applications, questions, announcements and documents."""

from collections.abc import AsyncGenerator, Iterable
from os import PathLike
from pathlib import Path

from truebid import documents
from truebid.client.requesting import SLOW, Ref, Requester, flags, id_of, key_or_new, path_of
from truebid.refusals import Invalid


class ProcedureRoutes(Requester):
    async def read_open_call(self, auction: Ref) -> documents.OpenCall:
        """Return an open auction that takes applications. This needs no token."""
        return await self._read(documents.OpenCall, "GET", _public_path(auction))

    async def download_public_document(self, auction: Ref, document: Ref) -> bytes:
        """Return one of an open call's `files`. This needs no token."""
        return (await self._send("GET", _public_path(auction, "documents", id_of(document)), timeout=SLOW)).content

    async def apply(
        self, auction: Ref, name: str, *, email: str | None = None, note: str | None = None, key: str | None = None
    ) -> documents.NewApplication:
        """Apply to bid, with no token. Keep the answer's `token`, which bids once you are admitted."""
        path, body = _public_path(auction, "applications"), {"name": name, "email": email, "note": note}
        return await self._read(documents.NewApplication, "POST", path, body=body, key=key_or_new(key))

    async def read_own_application(self, auction: Ref) -> documents.Application:
        """Return the application whose token this client has."""
        return await self._read(documents.Application, "GET", _public_path(auction, "applications", "me"))

    def list_applications(
        self, auction: Ref, *, status: str | None = None
    ) -> AsyncGenerator[documents.Application, None]:
        """Yield the applications, oldest first. `status` is "pending", "admitted" or "rejected"."""
        return self._pages(documents.Applications, path_of(auction, "applications"), status=status)

    async def admit_application(
        self, auction: Ref, application: Ref, *, tags: Iterable[str] = (), name: str | None = None
    ) -> documents.AdmittedApplication:
        """Make the applicant a bidder, with these tags, and under another name if one is given."""
        path = path_of(auction, "applications", id_of(application), "admit")
        body = {"tags": [tags] if isinstance(tags, str) else list(tags), "name": name}
        return await self._read(documents.AdmittedApplication, "POST", path, body=body)

    async def reject_application(self, auction: Ref, application: Ref, reason: str) -> documents.Application:
        path = path_of(auction, "applications", id_of(application), "reject")
        return await self._read(documents.Application, "POST", path, body={"reason": reason})

    async def dismiss_applications(
        self, auction: Ref, applications: Iterable[Ref], reason: str
    ) -> documents.Applications:
        """Reject up to 100 applications at once, and send no mail."""
        path, body = path_of(auction, "applications", "dismiss"), {"ids": list(map(id_of, applications))}
        return await self._read(documents.Applications, "POST", path, body=body | {"reason": reason})

    async def ask_question(self, auction: Ref, text: str, *, key: str | None = None) -> documents.Question:
        path = path_of(auction, "questions")
        return await self._read(documents.Question, "POST", path, body={"text": text}, key=key_or_new(key))

    def list_questions(self, auction: Ref, *, waiting: bool = False) -> AsyncGenerator[documents.Question, None]:
        """Yield every question to a member, and the answered ones to a bidder.

        With `waiting`, yield the unanswered ones instead: to a bidder, its own.
        """
        return self._pages(documents.Questions, path_of(auction, "questions"), **flags(waiting=waiting))

    async def answer_question(
        self, auction: Ref, question: Ref, text: str, *, reworded: str | None = None
    ) -> documents.Question:
        """Publish the answer to every bidder, with the question as it was asked or as it is `reworded`."""
        path = path_of(auction, "questions", id_of(question), "answer")
        return await self._read(documents.Question, "POST", path, body={"text": text, "question": reworded})

    async def post_announcement(self, auction: Ref, text: str, *, key: str | None = None) -> documents.Announcement:
        path = path_of(auction, "announcements")
        return await self._read(documents.Announcement, "POST", path, body={"text": text}, key=key_or_new(key))

    def list_announcements(self, auction: Ref) -> AsyncGenerator[documents.Announcement, None]:
        return self._pages(documents.Announcements, path_of(auction, "announcements"))

    async def add_document(
        self, auction: Ref, file: str | PathLike[str] | bytes, *, name: str | None = None
    ) -> documents.Attachment:
        """Add a file to a draft's terms, or as an addendum to an open auction. Give a path, or bytes and a name."""
        data, name = (file, name) if isinstance(file, bytes) else (Path(file).read_bytes(), name or Path(file).name)
        if not name:
            raise Invalid("Give the file's name with its bytes.", "name")
        path = path_of(auction, "documents")
        return await self._read(documents.Attachment, "POST", path, query={"name": name}, content=data, timeout=SLOW)

    def list_documents(self, auction: Ref) -> AsyncGenerator[documents.Attachment, None]:
        return self._pages(documents.Attachments, path_of(auction, "documents"), limit=None)

    async def download_document(self, auction: Ref, document: Ref) -> bytes:
        return (await self._send("GET", path_of(auction, "documents", id_of(document)), timeout=SLOW)).content

    async def remove_document(self, auction: Ref, document: Ref) -> None:
        """Remove a document from a draft."""
        await self._send("DELETE", path_of(auction, "documents", id_of(document)), timeout=SLOW)


def _public_path(auction: Ref, *steps: str) -> str:
    return "/".join(("/v1/public/auctions", id_of(auction), *steps))

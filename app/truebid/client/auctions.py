"""An auction's life, its imports and its results."""

import time
from collections.abc import AsyncGenerator, Mapping, Sequence
from datetime import datetime
from math import inf
from typing import Any, Literal, Unpack

from truebid import documents
from truebid.client.requesting import SLOW, M, Ref, Requester, flags, key_or_new, path_of, read_as
from truebid.domain.lifecycle import Status
from truebid.inputs import AuctionFileOptions, FileOptions, Files, Goods, Source, TermOptions, Upload, upload_of
from truebid.refusals import Unsolved

_CLOSE_WAIT = 20
_LONGEST_POLL = 2


class TermFields(TermOptions, total=False):
    goods: Sequence[Mapping[str, Any] | documents.ListedGood]
    network: Mapping[str, Any] | documents.ListedNetwork


class AuctionRoutes(Requester):
    async def create_auction(
        self,
        terms: Mapping[str, Any] | None = None,
        *,
        draft: bool = False,
        key: str | None = None,
        **fields: Unpack[TermFields],
    ) -> documents.Auction:
        """Opens an auction, or makes a draft. Give the terms as a dict or by name."""
        body, query = {**(terms or {}), **fields}, flags(draft=draft)
        return await self._read(documents.Auction, "POST", "/v1/auctions", query=query, body=body, key=key_or_new(key))

    def list_auctions(self, *, status: str | None = None) -> AsyncGenerator[documents.Auction, None]:
        """The auctioneer's own, newest first."""
        return self._pages(documents.Auctions, "/v1/auctions", status=status, limit=100)

    async def read_auction(self, auction: Ref) -> documents.Auction:
        return await self._read(documents.Auction, "GET", path_of(auction))

    async def edit_auction(
        self, auction: Ref, terms: Mapping[str, Any] | None = None, **fields: Unpack[TermFields]
    ) -> documents.Auction:
        """Replaces all of a draft's terms."""
        body = {**(terms or {}), **fields}
        return await self._read(documents.Auction, "PUT", path_of(auction), body=body, timeout=SLOW)

    async def open_auction(self, auction: Ref) -> documents.Auction:
        return await self._read(documents.Auction, "POST", path_of(auction, "open"))

    async def copy_auction(
        self, auction: Ref, *, key: str | None = None, title: str | None = None
    ) -> documents.CopiedAuction:
        """Make a draft with the same terms, documents and bidders, who get new tokens."""
        path, query = path_of(auction, "copy"), {"title": title}
        return await self._read(documents.CopiedAuction, "POST", path, query=query, key=key_or_new(key), timeout=SLOW)

    async def set_deadline(self, auction: Ref, closes_at: datetime | str) -> documents.Auction:
        return await self._read(documents.Auction, "PATCH", path_of(auction), body={"closes_at": closes_at})

    async def close_auction(
        self, auction: Ref, *, fallback: Literal["greedy"] | None = None, timeout: float | None = None
    ) -> documents.Result:
        """Ends the bidding, and waits for the result as `wait_for_close` does. `fallback` settles for the greedy."""
        started, patience = time.monotonic(), inf if timeout is None else timeout
        query = {"wait": min(_CLOSE_WAIT, patience), "fallback": fallback}
        response = await self._send("POST", path_of(auction, "close"), query=query)
        if response.status_code == 200:
            return read_as(documents.Result, response.content)
        await self.wait_for_close(auction, timeout=patience - (time.monotonic() - started))
        return await self.read_result(auction)

    async def wait_for_close(self, auction: Ref, *, timeout: float | None = None) -> documents.Auction:
        """The auction, once it is closed or cancelled.

        Raises `Unsolved` if the search for the best allocation gives up, and `TimeoutError` after so many seconds.
        """
        deadline, pause = time.monotonic() + (inf if timeout is None else timeout), 0.05
        known: dict[str, str] = {}
        while True:
            response = await self._send("GET", path_of(auction), headers=known)
            if response.status_code == 200:
                found = read_as(documents.Auction, response.content)
                known = {"If-None-Match": response.headers["etag"]} if "etag" in response.headers else {}
                if found.status in (Status.CLOSED, Status.CANCELLED):
                    return found
                if found.clearing and found.clearing.stopped:
                    raise Unsolved(found.clearing.failure or "The search has stopped.")
            if (left := deadline - time.monotonic()) <= 0:
                raise TimeoutError(f"The auction is still {found.status}.")
            await self._wire.sleep(min(pause, left))
            pause = min(pause * 1.5, _LONGEST_POLL)

    async def cancel_auction(self, auction: Ref) -> documents.Auction:
        return await self._read(documents.Auction, "POST", path_of(auction, "cancel"))

    async def erase_auction(self, auction: Ref) -> None:
        """Erases a draft, or a closed or cancelled auction, with all its names and bids."""
        await self._send("DELETE", path_of(auction), timeout=SLOW)

    async def import_auction(
        self,
        file: Source | Files,
        *,
        goods: Goods | None = None,
        draft: bool = False,
        key: str | None = None,
        **options: Unpack[AuctionFileOptions],
    ) -> documents.ImportedAuction:
        """Makes an auction from a dict, a path, a file's bytes or a data frame. Read the answer's `warnings`."""
        upload = upload_of(file, goods, options)
        return await self._import(documents.ImportedAuction, "/v1/imports", upload, key, draft=draft)

    async def preview_auction(
        self, file: Source | Files, *, goods: Goods | None = None, **options: Unpack[AuctionFileOptions]
    ) -> documents.Preview:
        """How `import_auction` would understand the file. Nothing is stored."""
        return await self._import(documents.Preview, "/v1/imports", upload_of(file, goods, options), None, dry_run=True)

    async def import_bids(
        self,
        auction: Ref,
        file: Source | Files,
        *,
        replace: bool = False,
        remove_missing: bool = False,
        skip_placed: bool = False,
        key: str | None = None,
        **options: Unpack[FileOptions],
    ) -> documents.ImportReport:
        """Add all of the bids or none, from one file or from a list with a file for each bidder.

        With `replace`, they take the place of bids that were imported before, and `remove_missing` removes the imported
        bidders that the file lacks. `skip_placed` leaves out the bidders that have bid themselves.
        """
        path, upload = path_of(auction, "imports"), upload_of(file, None, options)
        switches = {"replace": replace, "remove_missing": remove_missing, "skip_placed": skip_placed}
        return await self._import(documents.ImportReport, path, upload, key, **switches)

    async def preview_bids(
        self,
        auction: Ref,
        file: Source | Files,
        *,
        replace: bool = False,
        remove_missing: bool = False,
        skip_placed: bool = False,
        **options: Unpack[FileOptions],
    ) -> documents.Preview:
        """How `import_bids` would understand the file. Nothing is stored."""
        path, upload = path_of(auction, "imports"), upload_of(file, None, options)
        switches = {"replace": replace, "remove_missing": remove_missing, "skip_placed": skip_placed}
        return await self._import(documents.Preview, path, upload, None, dry_run=True, **switches)

    async def read_import_progress(self, key: str) -> documents.ImportProgress:
        """How far the import with this key is. Raises `NotFound` in its first moments, and after its end."""
        return await self._read(documents.ImportProgress, "GET", "/v1/imports/progress", key=key)

    async def _import(self, model: type[M], path: str, upload: Upload, key: str | None, **switches: bool) -> M:
        form = [("files", (name or "-", data)) for name, data in upload.files] or [("file", ("file", upload.data))]
        form += [] if upload.goods is None else [("goods", ("goods", upload.goods))]
        body = {"content": upload.data} if upload.goods is None and not upload.files else {"files": form}
        query = upload.query | flags(**switches)
        return await self._read(model, "POST", path, query=query, key=key_or_new(key), timeout=SLOW, **body)

    async def read_result(self, auction: Ref) -> documents.Result:
        return await self._read(documents.Result, "GET", path_of(auction, "result"))

    async def read_award(self, auction: Ref) -> documents.Award:
        """Each lot's split, each winner's volume, what is left and why, and which award rules bind."""
        return await self._read(documents.Award, "GET", path_of(auction, "award"))

    async def read_certificate(self, auction: Ref) -> documents.Certificate:
        return await self._read(documents.Certificate, "GET", path_of(auction, "certificate"))

    def list_outcomes(self, auction: Ref, *, won: bool | None = None) -> AsyncGenerator[documents.Outcome, None]:
        """In order of arrival."""
        return self._pages(documents.Outcomes, path_of(auction, "outcomes"), won=won)

    async def read_own_outcome(self, auction: Ref) -> documents.Outcome:
        return await self._read(documents.Outcome, "GET", path_of(auction, "outcomes", "me"))

    async def download_record(self, auction: Ref, *, proof: bool = False) -> documents.Record:
        """For `truebid.verify`. With `proof`, a greedy's record holds what is proved of the best allocation."""
        path = path_of(auction, "record")
        return await self._read(documents.Record, "GET", path, query=flags(proof=proof), timeout=SLOW)

    async def download_csv(self, auction: Ref) -> bytes:
        return (await self._send("GET", path_of(auction, "outcomes.csv"), timeout=SLOW)).content

    async def download_workbook(self, auction: Ref) -> bytes:
        return (await self._send("GET", path_of(auction, "outcomes.xlsx"), timeout=SLOW)).content

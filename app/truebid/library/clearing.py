"""The function `truebid.clear`, which decides an auction with no server."""

import json
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import inf
from typing import TYPE_CHECKING, Literal, Unpack

from pydantic import PrivateAttr

from truebid.documents import Record
from truebid.domain.terms import validated
from truebid.domain.values import counted
from truebid.formats.sheets.model import Reading, parse_columns
from truebid.inputs import AuctionFileOptions, Files, Goods, Source, title_of, upload_of
from truebid.refusals import Invalid, Refusal, Remedy, remedy_of, worded

if TYPE_CHECKING:
    from truebid.formats.reading import AuctionFile


class FileWarning(UserWarning):
    """A doubt about how a file was read, which could change a winner or a payment."""


class ClearedRecord(Record):
    """A record, with notes on how its file was read. The notes are not saved or verified."""

    _notes: list[str] = PrivateAttr(default_factory=list)
    _warnings: list[str] = PrivateAttr(default_factory=list)
    _skipped: list[Refusal] = PrivateAttr(default_factory=list)
    _reading: Reading | None = PrivateAttr(None)
    _reusable_reading: Reading | None = PrivateAttr(None)

    @property
    def notes(self) -> list[str]:
        """How the file was understood, and what was assumed."""
        return self._notes

    @property
    def warnings(self) -> list[str]:
        """The doubts about the file. Each was also given as a `FileWarning`."""
        return self._warnings

    @property
    def skipped(self) -> list[Refusal]:
        """A refusal for each bid that was left out, which says why."""
        return self._skipped

    @property
    def reading(self) -> Reading | None:
        """The reading that was followed for a sheet, with its tab and the rows that were left out."""
        return self._reading

    @property
    def reusable_reading(self) -> Reading | None:
        """The part of the reading that carries over to the next sheet of this kind, to give as `reading`."""
        return self._reusable_reading


def clear(
    auction: Source | Files,
    *,
    goods: Goods | None = None,
    without: str | Iterable[str] = (),
    proof: bool = False,
    fallback: Literal["greedy"] | None = None,
    certificate_seconds: float | None = None,
    solver_seconds: float | None = None,
    **options: Unpack[AuctionFileOptions],
) -> ClearedRecord:
    """Clears an auction file, given as a dict, a path or bytes, or a data frame of bids, as `truebid clear` does.

    A list holds a file for each bidder. `without` leaves out bidders, and then the auction may be a record.
    Bad input raises a `Refusal`, and a doubt gives a `FileWarning`. The seconds are by default those of the settings.
    """
    from truebid.mechanism.markets import no_progress
    from truebid.offline import clear_file
    from truebid.settings import load_settings

    if fallback not in (None, "greedy"):
        raise Invalid('Give "greedy", or leave this out.', "fallback")
    settings = load_settings()
    seconds = seconds_of(certificate_seconds, settings.certificate_seconds, "certificate_seconds")
    searching = seconds_of(solver_seconds, settings.solver_seconds, "solver_seconds")
    with noting_remedies():
        file = read_auction(auction, goods, [without] if isinstance(without, str) else list(without), options)
        doubts = warn_of_doubts(file)
        cleared = clear_file(file, seconds, no_progress, searching, fallback is not None, settings.released_proofs)
    written = b"".join((cleared.with_proof(seconds) if proof else cleared).record().chunks())
    record = ClearedRecord.model_validate(json.loads(written))
    record._notes, record._warnings = _worded(file.notes), doubts
    record._skipped, record._reading, record._reusable_reading = file.skipped, file.reading, file.reusable_reading
    return record


def warn_of_doubts(file: "AuctionFile") -> list[str]:
    """Give a `FileWarning` for each doubt about the file, at the line that called the library, and return them."""
    doubts = _worded(file.warnings)
    if file.skipped:
        doubts.append(f"Left out {counted(len(file.skipped), 'bid')}; the record's `skipped` says why.")
    for doubt in doubts:
        warnings.warn(doubt, FileWarning, stacklevel=3)
    return doubts


def seconds_of(given: float | None, setting: float, place: str) -> float:
    """Return the seconds that a caller gave, or else those of the settings."""
    if given is not None and not 0 <= given < inf:
        raise Invalid("Give a number of seconds, from 0.", place)
    return setting if given is None else given


def read_auction(
    auction: Source | Files, goods: Goods | None, without: list[str], options: AuctionFileOptions
) -> "AuctionFile":
    """Read an auction as the library's functions take it, less the bidders in `without`."""
    from truebid.formats.reading import read_file
    from truebid.formats.records import read_without
    from truebid.web.uploads import AuctionOptions

    upload = upload_of(auction, goods, options)
    reading = validated(AuctionOptions, upload.query).read_options(upload.goods, title_of(auction), upload.files)
    return read_without(upload.data, reading, without) if without else read_file(upload.data, reading)


@contextmanager
def noting_remedies() -> Iterator[None]:
    """Add a refusal's remedy to it as a note, in the library's keywords, so that a traceback shows it."""
    try:
        yield
    except Refusal as refusal:
        if refusal.remedy:
            refusal.add_note(worded("", refusal.remedy, _as_keyword).strip())
        for other in refusal.others:
            refusal.add_note(worded(str(other), other.remedy, _as_keyword))
        raise


def _worded(remarks: Iterable[str]) -> list[str]:
    return [worded(remark, remedy_of(remark), _as_keyword) for remark in remarks]


def _as_keyword(remedy: Remedy) -> str:
    if remedy.option == "column":
        return f"give columns={parse_columns([remedy.value]) if isinstance(remedy.value, str) else '...'}"
    if remedy.option == "row":
        row, _, role = str(remedy.value).partition("=")
        return f"give rows={{{row}: {role!r}}}"
    if remedy.option == "leave_out":
        return f"give leave_out=[{remedy.value or '...'}]"
    return f"give {remedy.option}={'...' if remedy.value is None else repr(remedy.value)}"

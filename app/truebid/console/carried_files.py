"""The files of an upload. Small ones travel in the preview's page, so that they need not be chosen again."""

import base64
import hashlib
from contextlib import suppress
from dataclasses import dataclass

from truebid.console.forms import Typed
from truebid.web.bodies import File

_LARGEST_CARRIED = 750_000
"""In base64, this is just within the limit on a form's text field."""
_MOST_CARRIED = 3_000_000


@dataclass(frozen=True)
class Chosen:
    parts: dict[str, File]
    """By the form's names: "file", "file 2" and so on, "goods" and "reading"."""

    @classmethod
    def of(cls, fields: Typed, files: dict[str, File]) -> "Chosen":
        """With the page's script the form's fields stay filled. Without it, what was not chosen again still holds."""
        carried = {}
        for part in (name[len("carried-") : -len("-name")] for name in fields if name.startswith("carried-")):
            with suppress(KeyError, ValueError):
                carried[part] = File(fields[f"carried-{part}-name"], base64.b64decode(fields[f"carried-{part}"]))
        if "file" in files:
            carried = {
                part: carried[part] for part in ("goods", "reading") if part in carried and "no_script" in fields
            }
        return cls(carried | files)

    @property
    def bids(self) -> list[File]:
        return [file for part, file in self.parts.items() if part.partition(" ")[0] == "file"]

    def data(self, part: str) -> bytes | None:
        return self.parts[part].data if part in self.parts else None

    def small_enough(self) -> dict[str, File]:
        sizes = [len(file.data) for file in self.parts.values()]
        return self.parts if max(sizes, default=0) <= _LARGEST_CARRIED and sum(sizes) <= _MOST_CARRIED else {}

    def marks(self) -> dict[str, str]:
        """Return a digest for the table of bids and for that of goods, each of the files that it depends on."""
        bids = mark(*(file.data for file in self.bids), self.data("reading") or b"")
        return {"bids": bids, "goods": mark(bids.encode(), self.data("goods") or b"")}


def mark(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()

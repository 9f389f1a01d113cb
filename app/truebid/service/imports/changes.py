"""What a corrected sheet changes among the bids that were imported before."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

from truebid.domain.catalog import Catalog
from truebid.domain.strict_json import Document
from truebid.formats.checking import AuctionFile
from truebid.refusals import TooLarge
from truebid.service.bidding.bidders import remove_row
from truebid.store import auctions, bidders, bids
from truebid.store.auctions import AuctionRow
from truebid.store.database import Session

T = TypeVar("T")

MOST_LISTED = 1000
"""Of each kind of change. It is also the most bidders that one import removes, since that holds the auction's lock."""
_LOOKUPS_AT_ONCE = 1000
_REASON = "Not in the corrected sheet of bids"


@dataclass
class Changes:
    """The bidders by what becomes of their bids."""

    added: list[str]
    changed: list[str]
    unchanged: list[str]
    missing: dict[str, int]
    """The numbers of those with an imported bid whom the file does not have."""

    def document(self, removes: bool) -> Document:
        kinds = {"added": self.added, "changed": self.changed, "unchanged": self.unchanged}
        kinds |= {"left": [] if removes else list(self.missing), "removed": list(self.missing) if removes else []}
        return {kind: {"count": len(names), "names": names[:MOST_LISTED]} for kind, names in kinds.items()}


def in_chunks(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[start : start + _LOOKUPS_AT_ONCE] for start in range(0, len(items), _LOOKUPS_AT_ONCE))


def who_has_bid(db: Session, auction: AuctionRow, known: dict[str, int]) -> dict[str, bool]:
    """Return those of these bidders that have a standing bid, and whether it was imported."""
    found = dict[int, bool]()
    for some in in_chunks(list(known.values())):
        found |= bids.who_has_bid(db, auction, some)
    return {name: bool(found[number]) for name, number in known.items() if number in found}


def compare(db: Session, auction: AuctionRow, file: AuctionFile, imported: dict[str, int]) -> Changes:
    """Compare a file with the standing bids. `imported` has the numbers of its bidders whose bid was imported."""
    changes = Changes([name for name in file.bidders if name not in imported], [], [], {})
    for places in in_chunks([place for place, name in enumerate(file.bidders) if name in imported]):
        standing = bids.standing(db, auction, [imported[file.bidders[place]] for place in places])
        for place in places:
            bid = standing[imported[file.bidders[place]]].bid
            same = bid and (bytes(bid.ask), bid.value) == (file.asks[place], file.values[place])
            (changes.unchanged if same else changes.changed).append(file.bidders[place])
    if auction.standing > len(imported):
        names = (name for name, _ in chain.from_iterable(bidders.roll(db, auction)))
        present = set(imported.values())
        others = {number: name for number, name in enumerate(names, auction.first) if number not in present}
        for some in in_chunks(list(others)):
            changes.missing |= {
                others[n]: n for n, was_imported in sorted(bids.who_has_bid(db, auction, some).items()) if was_imported
            }
    return changes


def require_removable(missing: Collection[str]) -> None:
    if len(missing) > MOST_LISTED:
        reason = f"The file lacks {len(missing):,} of the imported bids, and one import can remove {MOST_LISTED:,}."
        raise TooLarge(f"{reason} Check that it is the right file, or import it as a new auction.")


def remove(db: Session, auction: AuctionRow, catalog: Catalog, numbers: Collection[int]) -> None:
    """Remove these bidders as the auctioneer does by hand, so that the record lists each. Hold the auction's lock."""
    for row in sorted(bidders.load(db, numbers).values()) if numbers else ():
        remove_row(db, auctions.load(db, auction.number), catalog, row, _REASON)

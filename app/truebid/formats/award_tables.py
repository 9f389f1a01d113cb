"""The award sheet: who gets what and for how much, by lot and by supplier. Both add up to the result's totals."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from truebid.domain.allotments import Allotment, Allotter
from truebid.domain.award_summary import AwardSummary, summarise
from truebid.domain.catalog import Catalog
from truebid.domain.record import Record
from truebid.domain.result_words import headline, why_left
from truebid.domain.rules import promise
from truebid.domain.strict_json import Document
from truebid.formats.table_files import Column, Rows, Table, Total, Value, text_column

FACTS = (text_column("Term", 26), text_column("Setting", 74))
"""The columns of a sheet that lists facts."""

_SPLIT = (
    "The rule decides each {bidder}'s total. Here a package's price is split over its {good}s in proportion to "
    "their {reserve}s, or to their units where one has none, and a payment in proportion to those prices."
)


class _Words(NamedTuple):
    good: str
    bidder: str
    seller: str
    value: str
    payment: str
    reserve: str
    supply: str
    sold: str


_SALE = _Words("Good", "Bidder", "Seller", "Offered", "Pays", "Reserve", "Supply", "Sold")
_TENDER = _Words("Lot", "Supplier", "Buyer", "Asked", "Is paid", "Ceiling", "Wanted", "Bought")


class _Winner(NamedTuple):
    name: str
    allotments: list[Allotment]
    receipt: str


class AwardSheet:
    """Builds the tables of an award. It keeps the winners, and no other bid."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog, self._allot = catalog, Allotter(catalog)
        self._say = (
            _TENDER if catalog.terms.tender else _SALE._replace(good="Link" if catalog.terms.network else "Good")
        )

    def whole(self, record: Record) -> list[Table]:
        """Return the auctioneer's sheets."""
        facts = {"Award": headline(self._catalog.terms, record.result), "Record digest": record.result["record_digest"]}
        about = self._about(record.auction["id"], facts, "fallback" in record.result)
        return self._captioned(*self.of_outcomes(record.outcomes), about)

    def of_outcomes(self, outcomes: Iterable[Document]) -> list[Table]:
        """Return the award by lot and by supplier, then what is left and the award rules, if there are any."""
        winners: list[_Winner] = []

        def noting_winners() -> Iterable[Document]:
            for outcome in outcomes:
                if outcome["won"]:
                    winners.append(_Winner(outcome["bidder"], self._allot(outcome), outcome["receipt"]))
                yield outcome

        if self._catalog.terms.network:
            deque(noting_winners(), maxlen=0)
            return [self._by_good(winners), self._by_bidder(winners, None)]
        summary = summarise(self._catalog, noting_winners())
        return [self._by_good(winners), self._by_bidder(winners, summary), *self._left(summary), *self._rules(summary)]

    def own_part(self, auction_id: str, outcome: Document) -> list[Table]:
        """Return one winner's sheets. They hold nothing of any other bid, and no total of the auction."""
        winner = _Winner(outcome["bidder"], self._allot(outcome), outcome["receipt"])
        facts = {self._say.bidder: winner.name, "Why this payment": outcome["explanation"], "Receipt": winner.receipt}
        about = self._about(auction_id, facts, "fallback" in outcome)
        return self._captioned(self._by_good([winner])._replace(name="Your award"), about)

    def _captioned(self, *tables: Table) -> list[Table]:
        terms = self._catalog.terms
        caption = f"{terms.title} (amounts in {terms.currency})" if terms.currency else terms.title
        return [table._replace(caption=caption) for table in tables]

    def _about(self, auction_id: str, facts: dict[str, str], fallback: bool) -> Table:
        terms, say, promised = self._catalog.terms, self._say, promise(self._catalog.fixed_terms, fallback)
        rows = {"Title": terms.title, "Auction": auction_id, say.seller: terms.seller, "Contact": terms.contact}
        split = _SPLIT.format(bidder=say.bidder.lower(), good=say.good.lower(), reserve=say.reserve.lower())
        rows |= {"Currency": terms.currency, "Who wins": promised.who_wins, "Payments": promised.name}
        rows |= {**facts, f"Amounts by {say.good.lower()}": split}
        return Table("About", FACTS, [(term, setting) for term, setting in rows.items() if setting])

    def _by_good(self, winners: Sequence[_Winner]) -> Table:
        say, by_good = self._say, defaultdict[str, list[tuple[str, Allotment]]](list)
        for winner in winners:
            for part in winner.allotments:
                by_good[part.good].append((winner.name, part))

        def rows() -> Rows:
            names = dict.fromkeys(resource.name for resource in self._catalog.resources)
            for name, part in (each for good in names for each in by_good.get(good, ())):
                rate, rest = divmod(part.value, part.units)
                each = None if rest or part.of_package else self._money(rate)
                note = f"Part of the package in offer {part.offer + 1}" if part.of_package else None
                if self._catalog.terms.network:
                    note = note and "Part of a path"
                yield part.good, name, part.units, each, self._money(part.value), self._money(part.payment), note
            units, value, payment = self._sums(part for winner in winners for part in winner.allotments)
            yield Total(("Total", None, units, None, value, payment, None))

        who = (text_column(say.good, 26), text_column(say.bidder, 24))
        figures = (Column("Units", 12), Column(f"{say.value} each", 16), Column(say.value, 18), Column(say.payment, 18))
        return Table(f"By {say.good.lower()}", (*who, *figures, text_column("Note", 34)), rows())

    def _by_bidder(self, winners: Sequence[_Winner], summary: AwardSummary | None) -> Table:
        say, awards = self._say, summary.winners if summary else []
        further: dict[Column, list[Value]] = {}
        if any(Decimal(award.discount) for award in awards):
            further[Column("Discount included", 21)] = [Decimal(award.discount) for award in awards]
        if any(award.vcg_payment for award in awards):
            further[Column("Under VCG", 18)] = [Decimal(award.vcg_payment or 0) for award in awards]
        if any(award.tags for award in awards):
            further[text_column("Tags", 18)] = [_listed(award.tags) for award in awards]

        def rows() -> Rows:
            for number, winner in enumerate(winners):
                goods = len({part.good for part in winner.allotments})
                others = (cells[number] for cells in further.values())
                yield winner.name, goods, *self._sums(winner.allotments), *others, winner.receipt
            totals = (_sum(cells) if column.figures else None for column, cells in further.items())
            everything = (part for winner in winners for part in winner.allotments)
            yield Total(("Total", None, *self._sums(everything), *totals, None))

        figures = (Column(f"{say.good}s", 10), Column("Units", 12), Column(say.value, 18), Column(say.payment, 18))
        columns = (text_column(say.bidder, 26), *figures, *further, text_column("Receipt", 40))
        return Table(f"By {say.bidder.lower()}", columns, rows())

    def _left(self, summary: AwardSummary) -> list[Table]:
        terms, say = self._catalog.terms, self._say
        goods = {good.name: good for good in terms.goods or ()}
        rows = [
            (lot.good, lot.supply, lot.awarded, lot.left, why_left(terms, goods[lot.good], lot.why_left))
            for lot in summary.lots
            if lot.left
        ]
        columns = (text_column(say.good, 26), *map(Column, (say.supply, say.sold, "Left")), text_column("Why", 60))
        return [Table(f"Not {say.sold.lower()}", columns, rows)] if rows else []

    def _rules(self, summary: AwardSummary) -> list[Table]:
        rows = [
            (rule.text, "applied" if rule.key == "cover" else "yes" if rule.binds else "no", _listed(rule.reached_by))
            for rule in summary.rules
        ]
        columns = (text_column("Rule", 60), text_column("Binds", 12), text_column("Holds back", 30))
        return [Table("Award rules", columns, rows)] if rows else []

    def _sums(self, parts: Iterable[Allotment]) -> tuple[int, Decimal, Decimal]:
        units = value = payment = 0
        for part in parts:
            units, value, payment = units + part.units, value + part.value, payment + part.payment
        return units, self._money(value), self._money(payment)

    def _money(self, ticks: int) -> Decimal:
        return Decimal(self._catalog.money(ticks))


def _listed(names: Sequence[str | None]) -> str | None:
    return "; ".join(map(str, names)) or None


def _sum(cells: Sequence[Value]) -> Decimal:
    return sum((cell for cell in cells if isinstance(cell, Decimal)), Decimal(0))

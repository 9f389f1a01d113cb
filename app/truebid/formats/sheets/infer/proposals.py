"""A reading while it is being proposed, and what the user has already said about it."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from truebid.domain.values import quoted
from truebid.formats.parsed import ReadOptions
from truebid.formats.sheets.model import (
    BID_ROLES,
    GRIDS,
    LAYOUTS,
    OF_LOTS,
    PRICES,
    REPEATABLE,
    RESERVES,
    SUPPLIERS,
    TERM_ROLES,
    Layout,
    Reading,
    Role,
    RowRole,
    SheetReading,
    role_named,
)
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.sheet import Sheet
from truebid.formats.sheets.tables import Names, Remarks, column_letters, listed
from truebid.formats.sheets.tender_words import tender_role
from truebid.formats.sheets.vocabulary import MEANINGS, is_scaled
from truebid.limits import MOST_ERRORS
from truebid.refusals import Ambiguous, Invalid, Refusal, Remark, Remedy

_AS_TERMS = {Role.BUNDLE: Role.NAME, Role.GOOD: Role.NAME, Role.QUANTITY: Role.SUPPLY}
_OF_ONE_SUPPLIER = {Role.RATE: Role.RATES, Role.LOT_PRICE: Role.LOT_PRICES}
"""What these roles mean in a tabulation, where each supplier has such a column."""


@dataclass
class Proposal:
    sheet: Sheet
    asked: SheetReading
    """What the user has settled."""
    fixed: dict[int, Role] = field(init=False)
    roles: dict[int, Role] = field(init=False)
    layout: Layout | None = None
    leave_out: list[int] = field(default_factory=list)
    decimal_mark: Literal[".", ","] | None = None
    price_row: int | None = None
    faults: list[Refusal] = field(default_factory=list)
    footnotes: dict[int, str] = field(default_factory=dict)
    """The notes under the table, by row."""
    totals: list[int] = field(default_factory=list)
    """The rows that look like totals."""
    rows: dict[int, RowRole] = field(default_factory=dict)
    questioned_columns: set[int] = field(default_factory=set)
    questioned_rows: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.fixed = self.sheet.roles_in(self.asked.columns)
        roles = list(self.fixed.values())
        several = sum(role in (*_OF_ONE_SUPPLIER, *SUPPLIERS) for role in roles) > 1
        if (several or self.sheet.groups) and Role.BIDDER not in roles:
            self.fixed = {at: _OF_ONE_SUPPLIER.get(role, role) for at, role in self.fixed.items()}
        self.roles, self.rows = dict(self.fixed), dict(self.asked.rows)
        self.layout, self.price_row = self.asked.layout, self.asked.price_row
        self.leave_out, self.decimal_mark = list(self.asked.leave_out or ()), self.asked.decimal_mark

    def columns(self, *roles: Role) -> list[int]:
        return sorted(at for at, role in self.roles.items() if role in roles)

    def column(self, *roles: Role) -> int | None:
        return next(iter(self.columns(*roles)), None)

    @property
    def label_column(self) -> int:
        """The column that names each row: the goods' in a tabulation, and otherwise the bidders'."""
        return self.column(Role.BUNDLE if self.layout in GRIDS else Role.BIDDER) or 0

    def unread(self) -> list[int]:
        """The columns with a heading that nothing has been decided about."""
        return [at for at, heading in enumerate(self.sheet.headings) if heading and at not in self.roles]

    def mapping(self, purpose: str, roles: Mapping[int, Role]) -> Remedy:
        return Remedy(
            purpose, "column", "; ".join(f"{self.sheet.labels[at][:200]}={roles[at]}" for at in sorted(roles))
        )

    def header_place(self, column: int | None = None) -> str:
        return self.sheet.place(self.sheet.header_row, column)

    def candidates(self, kind: str, known: Names | None = None) -> dict[Role, list[list[int]]]:
        """For each role that is still open, the columns whose headings suggest it, in ranks with the surest first.

        A heading that names a known good suggests no role, but for the two that no sheet of bids can lack.
        """
        found: dict[Role, dict[tuple[bool, int], list[int]]] = {}
        taken = set(self.roles.values())
        for at in self.unread():
            if (meaning := MEANINGS[kind].get(self.sheet.keys[at])) and meaning.role not in taken:
                is_good = bool(known and known.find(self.sheet.headings[at]))
                if not is_good or meaning.role in (Role.BIDDER, Role.PRICE):
                    found.setdefault(meaning.role, {}).setdefault((is_good, meaning.rank), []).append(at)
        return {role: [ranks[rank] for rank in sorted(ranks)] for role, ranks in found.items()}

    def give(self, role: Role, columns: list[int]) -> None:
        """Gives the role to the first of these, which is a fault if there are several."""
        first, *others = columns
        self.roles[first] = role
        if others:
            reason = f"Both this and {self.sheet.column(first)} could hold the {role.replace('_', ' ')}."
            remedy = self.mapping("If it is this one", {others[0]: role})
            self.faults.append(Ambiguous(reason, self.header_place(others[0]), remedy=remedy))

    def give_by_words(self, roles: Collection[Role], fits: Callable[[int], bool], but: Collection[int] = ()) -> None:
        """Give each of these roles that is still open to the first fitting column with a tender's heading for it."""
        for at in self.unread():
            role = tender_role(self.sheet.headings[at])
            if role and role in roles and at not in but and fits(at):
                rivals = next((some for some in (PRICES, RESERVES) if role in some), (role,))
                self.roles |= {} if self.columns(*rivals) else {at: role}

    def check_single(self) -> None:
        for role in set(self.fixed.values()) - set(REPEATABLE):
            if len(columns := self.columns(role)) > 1:
                reason = f"Only one column can have the role {role}, and {self.sheet.column(columns[0])} has it."
                self.faults.append(Invalid(reason, self.header_place(columns[1])))

    def refuse_scaled(self, roles: Iterable[Role], setting: Setting) -> None:
        """Refuse amounts whose heading says "in thousands". If the user gave the column its role, only warn."""
        for at in (at for at in self.columns(*roles) if is_scaled(self.sheet.headings[at])):
            place = self.header_place(at)
            if at in self.fixed:
                setting.warn(f"{place}: The amounts were taken as written, though the heading gives a scale.")
            else:
                self.faults.append(Invalid("Give the amounts in full, and rename this column.", place))

    def raise_faults(self) -> None:
        if self.faults:
            raise self.faults[0].along_with(self.faults[1:MOST_ERRORS])

    def reading(self) -> SheetReading:
        sheet = self.sheet
        named = (at for at, heading in enumerate(sheet.headings) if heading or at in self.roles)
        return SheetReading(
            sheet=sheet.table.name[:200] or None,
            header_rows=sheet.header_rows,
            layout=self.layout,
            columns={sheet.labels[at]: self.roles.get(at, Role.IGNORE) for at in named},
            leave_out=sorted(self.leave_out) or self.asked.leave_out,
            decimal_mark=self.decimal_mark,
            price_row=self.price_row,
            rows=self.rows,
            zero=self.asked.zero,
        )

    def reusable(self) -> SheetReading:
        """Return what would also hold for the next sheet of this kind, and would not switch a check off there.

        That is the roles of the headings and the user's settings. It is never a tab, a row or a guessed supplier.
        """
        checked_anew = (
            Role.IGNORE,
            Role.GOOD,
            Role.EMAIL,
            *SUPPLIERS,
            *RESERVES,
            *[Role.SUPPLY] * (self.layout in GRIDS),
        )
        kept = {at: role for at, role in sorted(self.roles.items()) if at in self.fixed or role not in checked_anew}
        kept = {at: role for at, role in kept.items() if at not in self.questioned_columns}
        return SheetReading(
            header_rows=None if self.sheet.header_rows else [],
            layout=self.asked.layout,
            columns={self.sheet.labels[at]: role for at, role in kept.items()},
            decimal_mark=self.asked.decimal_mark,
            zero=self.asked.zero,
        )

    def describe(self, remarks: Remarks) -> None:
        """Says what the sheet holds, which column is what, and which columns are not read."""
        assert self.layout
        sheet = self.sheet
        where = f" ({sheet.place()})" if sheet.place() else ""
        rows = " and ".join(map(str, sheet.header_rows))
        header = f"under the header in row{'s' * (len(sheet.header_rows) > 1)} {rows}" if rows else "with no header"
        roles = [
            f"{role.replace('_', ' ')} in column {column_letters(at)}"
            + (f" ({quoted(sheet.headings[at])})" if sheet.headings[at] else "")
            for at, role in sorted(self.roles.items())
            if role not in (Role.GOOD, Role.IGNORE, *SUPPLIERS)
        ]
        if bidders := dict.fromkeys(sheet.owners[at] or sheet.labels[at] for at in self.columns(*SUPPLIERS)):
            roles.append(f"the bidders {listed(bidders)}")
        remarks.notes.append(f"{LAYOUTS[self.layout]}{where}, {header}: {', '.join(roles)}.")
        unknown = [at for at in self.unread() if not sheet.is_aside(at)]
        if asides := sorted({*self.unread(), *self.columns(Role.IGNORE)}.difference(unknown)):
            remarks.notes.append(f"Columns not read{where}: {self._listed(asides)}.")
        if unknown:
            text = f"Columns not understood, and so not read{where}: {self._listed(unknown)}."
            remarks.warnings.append(Remark(text, self.mapping("If that is right", {unknown[0]: Role.IGNORE})))

    def _listed(self, columns: Iterable[int]) -> str:
        return listed(self.sheet.labels[at] for at in columns)


def asked_by(options: ReadOptions, headings: Iterable[str] = ()) -> Reading:
    """Lay the options over the saved reading. A letter means a column, unless it is among the `headings`."""
    saved = options.reading or Reading()
    if options.decimal_mark and options.decimal_mark not in (".", ","):
        raise Invalid('The decimal mark is "." or ",".')
    taken = set(map(str.casefold, headings))
    if options.zero not in (None, "none", "free"):
        raise Invalid('Give "none" if a price of 0 means no offer, or "free" if it is an offer.', "zero")

    def in_full(label: str) -> str:
        return f"column {label}" if re.fullmatch("[A-Z]{1,2}", label) and label.casefold() not in taken else label

    bids, goods = (
        {in_full(label): role for label, role in each.columns.items()} for each in (saved, saved.goods or Reading())
    )
    for label, word in options.columns.items():
        label, role = in_full(label), role_named(word)
        by_letter = label.casefold().startswith("column ")
        if role in BID_ROLES and not (by_letter and role in OF_LOTS):
            bids[label] = role
        if (role in TERM_ROLES or role in _AS_TERMS) and not (by_letter and label in bids):
            goods[label] = _AS_TERMS.get(role, role)
    mark = {"decimal_mark": options.decimal_mark} if options.decimal_mark else {}
    for_goods = (saved.goods or SheetReading()).model_copy(update={"columns": goods} | mark)
    for_nodes = (saved.nodes or SheetReading()).model_copy(update=mark)
    changes: dict[str, object] = {"columns": bids, "goods": for_goods, "nodes": for_nodes}
    changes["as_shown"] = saved.as_shown or options.as_shown
    changes |= {"rows": {**saved.rows, **options.rows}, "zero": options.zero or saved.zero}
    return saved.model_copy(update=changes | mark | {"sheet": options.sheet or saved.sheet})

"""Proposes the role of each column of a sheet of bids, and so its layout: from the headings, tried against the data."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import filterfalse, pairwise, permutations

from truebid.formats.sheets.infer.evidence import Evidence, is_tick
from truebid.formats.sheets.infer.good_columns import GoodColumns
from truebid.formats.sheets.infer.headers import missing_header
from truebid.formats.sheets.infer.proposals import Proposal
from truebid.formats.sheets.infer.tabulations import propose_price_per_good, propose_tabulation
from truebid.formats.sheets.model import OF_LOTS, PRICES, Layout, Role
from truebid.formats.sheets.numerals import number_in
from truebid.formats.sheets.setting import Setting
from truebid.formats.sheets.tables import TICKS, Cell, listed
from truebid.formats.sheets.tender_words import tender_role
from truebid.formats.sheets.vocabulary import ALSO_THE_BID, MEANINGS, hinted_roles, is_per_unit, mentions_total
from truebid.refusals import Ambiguous, Invalid, Remedy

_WANTED = "Bidder, Bundle, Price; or Bidder, Price and a column for each good"
_PACKAGE_PRICES = ("packageprice", "bundleprice", "paketpreis")
_ROLES = {
    Layout.BUNDLE_IN_CELL: (Role.BUNDLE, Role.QUANTITY, Role.DISCOUNT),
    Layout.RATE_CARD: (Role.BUNDLE, Role.QUANTITY, Role.UP_TO, Role.AT_LEAST, Role.DISCOUNT),
    Layout.ROW_PER_GOOD: (Role.BUNDLE, Role.QUANTITY, Role.BID_ID),
    Layout.COLUMN_PER_GOOD: (Role.GOOD,),
    Layout.PRICE_PER_GOOD: (Role.GOOD,),
    Layout.ROUTES: (Role.SOURCE, Role.TARGET, Role.QUANTITY),
}


def propose_roles(proposal: Proposal, setting: Setting) -> None:
    """Give each column a role and choose the layout. What only the user can settle goes in the faults."""
    proposal.check_single()
    if not setting.network and propose_tabulation(proposal, setting):
        return
    _Guess(proposal, setting).make()


class _Guess:
    def __init__(self, proposal: Proposal, setting: Setting) -> None:
        self._proposal, self._setting, self._sheet = proposal, setting, proposal.sheet
        self._roles, self._data = proposal.roles, Evidence(proposal)

    def make(self) -> None:
        proposal = self._proposal
        for at in proposal.columns(Role.GOOD):
            name = self._sheet.headings[at]
            if self._data.holds_words(at) and not (self._setting.known and self._setting.known.find(name)):
                self._roles[at] = Role.BUNDLE  # "Los=good" is meant as the column that names the good
        for at in proposal.columns(*OF_LOTS):  # meant for a sheet of goods with the same heading
            del self._roles[at], proposal.fixed[at]
        self._by_headings()
        self._by_tender_words()
        prices = sorted(self._roles[at] for at in proposal.columns(*PRICES))
        if len(prices) > 1 and not (self._setting.optimal and prices == [Role.BUNDLE_PRICE, Role.PRICE]):
            proposal.faults.append(Invalid("Only one column can hold the price.", proposal.header_place()))
        if proposal.column(*PRICES) is None and propose_price_per_good(proposal, self._setting):
            return
        if proposal.column(Role.BIDDER) is None or proposal.column(*PRICES) is None:
            self._refuse_incomplete()
            return
        self._doubt_product()
        self._choose_layout()

    # Roles

    def _by_headings(self) -> None:
        proposal, setting = self._proposal, self._setting
        candidates = proposal.candidates("bids", None if setting.network else setting.known)
        priced = proposal.columns(*PRICES)
        only_package = setting.optimal and priced == proposal.columns(Role.BUNDLE_PRICE) and priced
        prices = candidates.pop(Role.PRICE, []) if not priced else []
        if only_package and all(self._sheet.keys[at] in _PACKAGE_PRICES for at in priced):
            prices = candidates.pop(Role.PRICE, [])
        if setting.tender and Role.QUANTITY in candidates:  # "Units" may stand above Ton and Each
            counts = (list(filterfalse(self._data.holds_words, some)) for some in candidates.pop(Role.QUANTITY))
            candidates |= {Role.QUANTITY: ranks} if (ranks := list(filter(None, counts))) else {}
        for role, ranks in candidates.items():
            used = [columns for columns in ranks if any(map(self._data.filled, columns))]
            if role is not Role.PRICE and not (role is Role.BUNDLE and proposal.columns(Role.GOOD)):
                proposal.give(role, (used or ranks)[0])
        self._by_hints(Role.BIDDER, [at for at in proposal.columns(Role.BIDDER) if self._sheet.keys[at] == "id"])
        packages = [at for some in prices for at in some if self._sheet.keys[at] in _PACKAGE_PRICES]
        if setting.optimal and len(packages) == 1 < sum(map(len, prices)) and proposal.columns(Role.BUNDLE):
            self._roles[packages[0]] = Role.BUNDLE_PRICE
            prices = [rest for some in prices if (rest := [at for at in some if at not in packages])]
        if prices:
            self._choose_price(prices)
        for at in proposal.unread():
            if self._sheet.keys[at] in ALSO_THE_BID and proposal.columns(*PRICES) and self._data.counts_up(at):
                self._roles[at] = Role.IGNORE
        for role in (Role.PRICE, Role.BUNDLE, Role.QUANTITY):
            self._by_hints(role)

    def _by_tender_words(self) -> None:
        """Find the lots, rates, volumes and tags of a sheet of offers, by its cells and then by a tender's headings."""
        proposal, setting, data = self._proposal, self._setting, self._data
        proposal.give_by_words([Role.EMAIL] * setting.options.invite, data.holds_words)
        if not setting.optimal:
            return
        if proposal.column(Role.BUNDLE, Role.GOOD) is None:
            naming = [at for at in proposal.unread() if setting.known and data.names_goods(at, setting.known)]
            self._roles |= dict.fromkeys(naming[:1], Role.BUNDLE)
            proposal.give_by_words([Role.BUNDLE], data.holds_words)
        elif setting.known and (bundle := proposal.column(Role.BUNDLE)) is not None and bundle not in proposal.fixed:
            naming = [at for at in (bundle, *proposal.unread()) if data.names_goods(at, setting.known)]
            self._roles |= {bundle: Role.IGNORE, naming[0]: Role.BUNDLE} if naming else {}
        if proposal.column(Role.BUNDLE) is None:
            return
        for at in set(proposal.columns(Role.PRICE)) - proposal.fixed.keys():
            is_rate = tender_role(self._sheet.headings[at]) is Role.RATE
            self._roles |= {at: Role.RATE} if is_rate and setting.known else {}
        proposal.give_by_words([Role.RATE, Role.PRICE] if setting.known else [Role.PRICE], data.holds_numbers)
        if proposal.columns(Role.RATE):
            for at in set(proposal.columns(Role.QUANTITY)) - proposal.fixed.keys():
                if tender_role(self._sheet.headings[at]) in (Role.UP_TO, Role.AT_LEAST):
                    del self._roles[at]
            proposal.give_by_words([Role.UP_TO, Role.AT_LEAST], data.holds_numbers)
        volumes = [at for at in proposal.unread() if tender_role(self._sheet.headings[at]) is Role.SUPPLY]
        if setting.tender and not proposal.columns(Role.QUANTITY):
            self._roles |= dict.fromkeys(list(filter(data.holds_numbers, volumes))[:1], Role.QUANTITY)
        proposal.give_by_words([Role.TAGS, Role.LIMIT, Role.DISCOUNT_FROM], lambda _: True)
        proposal.give_by_words([Role.DISCOUNT] * len(proposal.columns(Role.DISCOUNT_FROM)), lambda _: True)

    def _by_hints(self, role: Role, weaker: Iterable[int] = ()) -> None:
        """Give a role that no heading names outright to a long heading that mentions it, above cells that fit."""
        proposal = self._proposal
        weaker = [at for at in weaker if at not in proposal.fixed]
        if proposal.column(*(PRICES if role is Role.PRICE else [role])) is not None and not weaker:
            return
        found = [at for at in proposal.unread() if role in hinted_roles(self._sheet.headings[at])]
        found = [at for at in found if not (self._setting.known and self._setting.known.find(self._sheet.headings[at]))]
        asks = [at for at in found if self._sheet.headings[at].endswith("?")]
        if role is Role.PRICE:
            found = [at for at in found if self._data.holds_numbers(at) and not is_per_unit(self._sheet.headings[at])]
        elif role is Role.QUANTITY:
            found = list(filter(self._data.holds_numbers, asks if proposal.columns(Role.BUNDLE) else ()))
        elif role is Role.BUNDLE and any(
            map(is_tick, (cell for at in proposal.unread() for cell in self._data.filled(at) if cell not in ("1", 1.0)))
        ):
            found = []
        else:
            found = list(filter(self._data.holds_words, found)) or (asks if len(found) == 1 else [])
        surer = [at for at in found if len(hinted_roles(self._sheet.headings[at])) == 1]
        if found:
            for at in weaker:
                del self._roles[at]
            proposal.give(role, surer or found)

    def _choose_price(self, ranks: list[list[int]]) -> None:
        """Choose the price among several columns, passing over those that count the bids or hold no numbers."""
        everything = [at for columns in ranks for at in columns]
        real = [at for at in everything if not self._data.holds_words(at) and not self._data.counts_up(at)]
        ranked = ([at for at in columns if at in real] for columns in ranks)
        best = next((some for some in ranked if any(map(self._data.filled, some))), ranks[0])
        if (quantity := self._proposal.column(Role.QUANTITY)) is not None:
            best = [at for at, unit in permutations(best[:4], 2) if self._data.is_product(at, unit, quantity)] or best
        if MEANINGS["bids"][self._sheet.keys[best[0]]].rank == 2 and self._counts_units(best[0]):
            return
        self._proposal.give(Role.PRICE, best)
        for at in ranks[0] if best[0] not in ranks[0] or len(ranks[0]) > 1 else ():
            if at not in best and self._data.counts_up(at):
                self._roles[at] = Role.BID_ID if self._proposal.column(Role.BID_ID) is None else Role.IGNORE
                self._setting.warn(
                    f"{self._proposal.header_place(at)}: This only counts up, so the price was taken from "
                    f"{self._sheet.column(best[0])}.",
                    self._proposal.mapping("If this is the price", {at: Role.PRICE}),
                )

    def _counts_units(self, total: int) -> bool:
        """Whether a column headed Total is the sum of the goods' columns, and so no price."""
        others = [at for at in self._proposal.unread() if at != total and not self._sheet.is_aside(at)]
        return not self._proposal.columns(Role.BUNDLE) and self._data.is_sum(total, others)

    def _refuse_incomplete(self) -> None:
        """Says what the header lacks, and offers the columns whose cells would fit."""
        proposal, sheet = self._proposal, self._sheet
        lacking = [Role.BIDDER] if proposal.column(Role.BIDDER) is None else []
        lacking += [Role.PRICE] if proposal.column(*PRICES) is None else []
        free = [at for at in range(len(sheet.headings)) if at not in self._roles and self._data.filled(at)]
        free = [at for at in free if not (sheet.headings[at] and sheet.is_aside(at))]
        words = sorted(filter(self._data.holds_words, free), key=lambda at: -len(set(self._data.filled(at))))
        numbers = [at for at in free if self._data.holds_numbers(at) and not set(self._data.filled(at)) <= TICKS]
        numbers.sort(
            key=lambda at: (not self._data.counts_up(at), sum(number_in(cell) or 0 for cell in self._data.filled(at)))
        )
        guess = {}
        if Role.BIDDER in lacking and words:
            guess[words.pop(0)] = Role.BIDDER
        known = self._setting.known
        if known and self._setting.optimal and sum(bool(known.find(sheet.headings[at])) for at in numbers) > 1:
            lacking, numbers = [role for role in lacking if role is not Role.PRICE] or lacking, []  # a price under each
        if Role.PRICE in lacking and numbers:
            rates = [at for at in numbers if tender_role(sheet.headings[at]) is Role.RATE]
            price = (rates or numbers)[-1]
            per_unit = Role.RATE if self._setting.optimal else Role.UNIT_PRICE
            by_units = self._setting.tender and not proposal.columns(Role.QUANTITY)
            by_units = by_units and any(lot.supply > 1 for lot in self._setting.lots.values())
            guess[price] = per_unit if rates or by_units or is_per_unit(sheet.headings[price]) else Role.PRICE
        if words and proposal.column(Role.BUNDLE, Role.SOURCE, Role.GOOD) is None:
            guess[words[0]] = Role.BUNDLE
        side = proposal.columns(Role.BUNDLE) or words[:1] or [at for at in guess if guess[at] is Role.BIDDER]
        if len(lacking) > 1 and self._setting.optimal and len(numbers) > 1 and side and not sheet.headings[side[0]]:
            guess = {side[0]: Role.BUNDLE} | dict.fromkeys(numbers, Role.BIDS)  # a grid with an empty corner
        remedy = proposal.mapping("To say what the columns mean", guess) if len(guess) >= len(lacking) else None
        if (
            self._setting.tender
            and not proposal.columns(Role.BUNDLE)
            and len(lacking) > 1
            and len(numbers) > 1
            and list(guess.values()) == [Role.BIDDER, Role.PRICE]
        ):
            guess = {next(iter(guess)): Role.BUNDLE}  # names beside several columns of figures are the lots of a grid
            remedy = proposal.mapping("If each row is a lot and each further column a supplier", guess)
        if lacking == [Role.BIDDER] and not guess:
            remedy = Remedy("If all of it is from one bidder, to name that", "bidder")
        if self._roles and (sheet.kind != "goods" or len(guess) >= len(lacking)):
            has = listed(filter(None, sheet.headings))
            reason = f"The header has no {' and no '.join(lacking)} column: it has {has}. Use {_WANTED}."
            if lacking == [Role.PRICE] and len(numbers) > 1 and not proposal.columns(Role.BUNDLE):
                reason += " With a price in each good's column, the rule must be optimal."
            proposal.faults.append(Invalid(reason, proposal.header_place(), remedy=remedy))
        else:
            proposal.faults.append(missing_header(sheet, _WANTED, remedy))
        self._roles |= guess
        if not proposal.columns(Role.BUNDLE, Role.SOURCE):
            self._roles |= {at: Role.GOOD for at in free if at not in self._roles and not self._data.holds_words(at)}

    def _doubt_product(self) -> None:
        """Take a column that is the price times the quantity as the price of the bid."""
        proposal, price = self._proposal, self._proposal.column(Role.PRICE)
        if price is None or proposal.column(Role.BUNDLE, Role.SOURCE) is None:
            return
        others, quantity = self._data.other_numbers(), proposal.columns(Role.QUANTITY)
        for at in others:
            if quantity and self._data.is_product(price, at, quantity[0]):
                self._roles[at] = Role.IGNORE
                return
        for total, factor in ((total, factor) for total in others for factor in quantity + others if factor != total):
            if price not in proposal.fixed and self._data.is_product(total, price, factor):
                found = f"This is {self._sheet.column(price)} times {self._sheet.column(factor)}"
                place = proposal.header_place(total)
                if factor in quantity:
                    self._roles |= {price: Role.IGNORE, total: Role.PRICE}
                    remedy = proposal.mapping("If that is right", {total: Role.PRICE})
                    self._setting.warn(f"{place}: {found}, so it was read as the price.", remedy)
                else:
                    remedy = proposal.mapping("If it is this one", {total: Role.PRICE})
                    proposal.faults.append(Ambiguous(f"{found}. Which is the price?", place, remedy=remedy))
                return

    # The layout

    def _choose_layout(self) -> None:
        proposal, setting = self._proposal, self._setting
        has = set(self._roles.values())
        has_ends, place = {Role.SOURCE, Role.TARGET} <= has, proposal.header_place()
        if setting.network and not has_ends:
            words = [at for at in proposal.unread() if self._data.holds_words(at)]
            ends = dict(zip(words, (role for role in (Role.SOURCE, Role.TARGET) if role not in has), strict=False))
            remedy = proposal.mapping("To say what the columns mean", ends) if ends else None
            proposal.faults.append(
                Invalid("Bids on a network need the columns Source and Target.", place, remedy=remedy)
            )
            return
        if has_ends and not setting.network and Role.BUNDLE not in has:
            reason = "this auction sells goods" if setting.known else "no links are given"
            remedy = None if setting.known else Remedy("To list them", "goods")
            proposal.faults.append(Invalid(f"These are bids on a network, but {reason}.", place, remedy=remedy))
            return
        layout = Layout.ROUTES if setting.network else self._by_rows() if Role.BUNDLE in has else Layout.COLUMN_PER_GOOD
        if proposal.layout and proposal.layout is not layout:
            if {proposal.layout, layout} != {Layout.BUNDLE_IN_CELL, Layout.ROW_PER_GOOD}:
                proposal.faults.append(Invalid(f"These columns do not make the layout {proposal.layout}.", place))
                return
            layout = proposal.layout
        proposal.layout = layout
        used: tuple[Role, ...] = (Role.BIDDER, *PRICES, Role.CURRENCY, Role.IGNORE, Role.EMAIL, *_ROLES[layout])
        used += (Role.TAGS, Role.LIMIT, Role.DISCOUNT_FROM) if setting.optimal else ()
        if Role.RATE in has and not (setting.optimal and layout is Layout.RATE_CARD):
            reason = "A rate is an offer for each unit. It needs a column for the lot, and the rule optimal."
            remedy = None if setting.existing or setting.optimal else Remedy("To use that rule", "rule", "optimal")
            proposal.faults.append(Invalid(reason, proposal.header_place(proposal.column(Role.RATE)), remedy=remedy))
        for at, role in list(self._roles.items()):
            if role not in used and not (role is Role.GROUP and layout is not Layout.ROUTES):
                if at in proposal.fixed and role is not Role.BID_ID:
                    reason = f"The role {role} has no place in the layout {layout}."
                    proposal.faults.append(Invalid(reason, proposal.header_place(at)))
                elif role is Role.BID_ID:
                    self._roles[at] = Role.IGNORE
                else:
                    del self._roles[at]
        if layout is Layout.ROUTES and Role.QUANTITY not in has:
            setting.remarks.notes.append("There is no demand column, so every demand is 1.")
        if layout is Layout.COLUMN_PER_GOOD:
            GoodColumns(proposal, setting, self._data).propose(Role.QUANTITY in has)

    def _by_rows(self) -> Layout:
        """Choose between a bid in each row and several rows to a bid."""
        proposal, setting = self._proposal, self._setting
        bidder, bundle, price = (proposal.columns(*roles)[0] for roles in ([Role.BIDDER], [Role.BUNDLE], PRICES))
        has_quantity = bool(proposal.columns(Role.QUANTITY))
        merged = any(at == price and start[0] < row for (row, at), start in self._sheet.table.looks.merged.items())
        if self._roles[price] is Role.RATE:
            return Layout.RATE_CARD
        if len(proposal.columns(*PRICES)) > 1 or proposal.columns(Role.LOT_PRICE, Role.DISCOUNT):
            return Layout.BUNDLE_IN_CELL
        if self._roles[price] is not Role.PRICE or merged or proposal.layout:
            return Layout.ROW_PER_GOOD
        sample = self._sheet.sample
        rows = list(zip(sample.rows, *(sample.columns[at] for at in (bidder, bundle, price)), strict=True))
        if bidder < bundle and not has_quantity:
            for (above, *_), (row, name, goods, amount) in pairwise(rows):
                if row == above + 1 and goods != "" and name == amount == "" and not mentions_total(goods):
                    setting.warn(
                        f"{self._sheet.place(row)}: With no bidder or price, this was read as part of the bid above.",
                        proposal.mapping("If that is right", {price: Role.BUNDLE_PRICE}),
                    )
                    return Layout.ROW_PER_GOOD
        prices: dict[object, list[Cell]] = defaultdict(list)
        apart = [sample.columns[at] for at in proposal.columns(Role.BID_ID)]
        for at, (_, name, goods, amount) in enumerate(rows):
            if goods != "":
                prices[name, *(column[at] for column in apart)].append(amount)
        several = [amounts for amounts in prices.values() if len(amounts) > 1]
        repeated = bool(several) and all(len(set(amounts)) == 1 and amounts[0] != "" for amounts in several)
        if has_quantity:
            each_priced = all("" not in amounts for amounts in prices.values())
            own_offers = setting.optimal and each_priced and not repeated and not apart
            if own_offers and any(a == b for amounts in several for a, b in pairwise(amounts)):
                self._doubt_repeated(price)
            return Layout.BUNDLE_IN_CELL if own_offers else Layout.ROW_PER_GOOD
        if repeated and apart:
            return Layout.ROW_PER_GOOD
        if repeated and not setting.options.exclusive and not proposal.columns(Role.GROUP):
            self._doubt_repeated(price)
        return Layout.BUNDLE_IN_CELL

    def _doubt_repeated(self, price: int) -> None:
        proposal = self._proposal
        reason, place = "A bidder has the same price on several rows.", proposal.header_place(price)
        remedy = proposal.mapping("If it is one price for those goods together", {price: Role.BUNDLE_PRICE})
        if not self._setting.optimal:
            if len(set(self._data.cells(proposal.columns(Role.BUNDLE)[0]))) > 1:
                proposal.faults.append(Ambiguous(f"{reason} It can make only one bid.", place, remedy=remedy))
        elif price not in proposal.fixed:
            self._setting.warn(f"{place}: {reason} Each row was read as an offer of its own.", remedy)

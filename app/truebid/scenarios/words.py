"""A comparison in words and as tables, for the console, the terminal and the workbook."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from truebid.documents.scenarios import ComparedResult, Comparison, Difference, Scenario
from truebid.domain.money import for_people
from truebid.domain.terms import Terms
from truebid.domain.values import counted
from truebid.formats.table_files import Column, Table, Value, text_column

REAL = "The real result"


def in_a_sentence(terms: Terms, difference: Difference) -> str:
    """Tell the auctioneer what the scenario would have changed for it."""

    def more_or_less(amount: Decimal) -> str:
        if not amount:
            return "the same"
        return f"{for_people(f'{amount.copy_abs():f}', terms.currency)} {'more' if amount > 0 else 'less'}"

    if not (difference.moves or difference.paid or difference.value):
        return "The same bids would have won, for the same total."
    sentence = f"You would have {'paid' if terms.tender else 'received'} {more_or_less(difference.paid)}"
    if difference.units:
        units = counted(abs(difference.units), "more unit" if difference.units > 0 else "fewer unit")
        sentence += f", and {'bought' if terms.tender else 'sold'} {units}"
    if difference.value == difference.paid:
        return f"{sentence}."
    return f"{sentence}. The winning bids would have come to {more_or_less(difference.value)}."


def results_of(comparison: Comparison) -> list[tuple[str, ComparedResult]]:
    """The real result and that of each finished scenario, by name."""
    return [(REAL, comparison.real), *((each.name, each.result) for each in comparison.items if each.result)]


def tables(terms: Terms, comparison: Comparison) -> list[Table]:
    """The sheets of the workbook."""
    results = results_of(comparison)
    side_by_side = [Column(name, 22) for name, _ in results]
    bidder, good = ("Supplier", "Lot") if terms.tender else ("Bidder", "Good")

    def by_key(figures: Callable[[ComparedResult], dict[tuple[str, ...], Value]]) -> Iterator[list[Value]]:
        columns = [figures(result) for _, result in results]
        for key in sorted(set().union(*columns)):
            yield [*key, *(column.get(key, 0) for column in columns)]

    headings = ("Total paid", "Against the real result", "Total of the winning bids", "Winners", "Units left")
    totals = [text_column("Scenario", 40), *map(Column, headings), text_column("What it means", 70)]
    moves: Iterator[list[Value]] = (
        [scenario.name, move.bidder, move.good, move.real, move.scenario, move.scenario - move.real]
        for scenario in comparison.items
        for move in (scenario.difference.moves if scenario.difference else ())
    )
    return [
        Table("What if", totals, [*_totals(terms, comparison), [comparison.caution, *[None] * 6]]),
        Table(
            "Payments",
            [text_column(bidder), *side_by_side],
            by_key(lambda result: {(winner.bidder,): winner.payment for winner in result.winners}),
        ),
        Table(
            "Units",
            [text_column(good), text_column(bidder), *side_by_side],
            by_key(lambda result: {(name, w.bidder): n for w in result.winners for name, n in w.goods.items()}),
        ),
        Table(
            "Left",
            [text_column(good), *side_by_side],
            by_key(lambda result: {(name,): units for name, units in result.left.items()}),
        ),
        Table(
            "Gains and losses",
            [text_column("Scenario", 40), text_column(bidder), text_column(good)]
            + [Column(heading) for heading in ("Real units", "Units in the scenario", "Change")],
            moves,
        ),
    ]


def _totals(terms: Terms, comparison: Comparison) -> Iterator[list[Value]]:
    def row(name: str, result: ComparedResult, change: Decimal | None, meaning: str | None) -> list[Value]:
        return [name, result.paid, change, result.value, len(result.winners), sum(result.left.values()), meaning]

    yield row(REAL, comparison.real, None, None)
    for scenario in comparison.items:
        if scenario.result and scenario.difference:
            yield row(scenario.name, scenario.result, scenario.difference.paid, meaning_of(terms, scenario))
        else:
            yield [scenario.name, *[None] * 5, meaning_of(terms, scenario)]


def meaning_of(terms: Terms, scenario: Scenario) -> str:
    """Say what a scenario shows, or why it shows nothing yet."""
    if not (scenario.result and scenario.difference):
        waiting = "It is being worked out." if scenario.status == "running" else "Queued: it waits for its turn."
        return scenario.failure or waiting
    sentence = in_a_sentence(terms, scenario.difference)
    if left_out := scenario.result.offers_left_out:
        return f"{sentence} These terms would have refused {counted(left_out, 'offer')}."
    return sentence

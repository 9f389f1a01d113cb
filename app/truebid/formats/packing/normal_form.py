"""Turns a general linear model into the form max c x, A x <= b, or names the row or column that prevents it."""

from collections import Counter
from typing import Any

import highspy
import numpy as np

from truebid.domain.values import clean_name, counted, quoted
from truebid.formats.packing.model import Model
from truebid.mechanism.markets import Flags, Floats, ints
from truebid.mechanism.packing.numbers import Entries
from truebid.refusals import Invalid

_UNNAMED_ROW = "HiGHS_R"


def model_of(lp: Any, kind: str) -> Model:
    """From a `HighsLp` stored by columns. Signs that remain wrong are left for the mechanism to refuse."""
    if not lp.num_col_:
        raise Invalid("The model has no columns.")
    if lp.offset_:
        raise Invalid(f"It has a constant of {lp.offset_:g}; leave that out.", "the objective")
    rows, columns = _names(lp, "row"), _names(lp, "column")
    _check_columns(lp, columns)
    notes, costs = [], np.array(lp.col_cost_)
    if lp.sense_ == highspy.ObjSense.kMinimize:
        hint = "add the lines OBJSENSE and MAX before ROWS" if kind == "MPS" else "write Maximize"
        reason = f"The model minimises its positive cost, but a packing program maximises. To maximise, {hint}."
        _refuse_first(costs > 0, "column", columns, reason)
        costs = -costs
        notes.append("The model minimises, so its objective was negated: the value and bound are the negated ones.")

    owners = np.repeat(np.arange(lp.num_col_), np.diff(lp.a_matrix_.start_))
    places, entries = ints(lp.a_matrix_.index_), np.array(lp.a_matrix_.value_)
    lowers, uppers = np.array(lp.row_lower_), np.array(lp.row_upper_)
    positive, negative = (np.bincount(places[sign], minlength=lp.num_row_) > 0 for sign in (entries > 0, entries < 0))
    flipped = negative & ~positive & np.isfinite(lowers)
    lowers, uppers = np.where(flipped, -uppers, lowers), np.where(flipped, -lowers, uppers)
    reason = "It asks for at least or exactly some amount, but a packing program's rows only set upper limits."
    _refuse_first(lowers > 0, "row", rows, reason)
    if flipped.any():
        notes.append(f"Multiplied {counted(int(flipped.sum()), 'row')} with only negative coefficients by -1.")
    matrix = Entries((lp.num_row_, lp.num_col_), places, owners, np.where(flipped[places], -entries, entries))
    return Model(kind, costs, matrix, uppers, np.array(lp.col_upper_), rows, columns, notes)


def _names(lp: Any, kind: str) -> list[str]:
    try:
        names = lp.row_names_ if kind == "row" else lp.col_names_
    except UnicodeDecodeError:
        raise Invalid(f"The name of a {kind} overflows its field in this fixed-format file.") from None
    if len(names) != (lp.num_row_ if kind == "row" else lp.num_col_):
        raise Invalid(f"Give every {kind} a name of its own.")
    names = [
        f"#{number}" if name.startswith(_UNNAMED_ROW) else clean_name(name, f"{kind} {number}")
        for number, name in enumerate(names, 1)
    ]
    for name, uses in Counter(names).most_common(1):
        if uses > 1:
            raise Invalid(f"{uses:,} {kind}s have this name; give each its own.", f"{kind} {quoted(name)}")
    return list(names)


def _check_columns(lp: Any, columns: list[str]) -> None:
    kinds = lp.integrality_ or [highspy.HighsVarType.kContinuous] * lp.num_col_
    whole = np.array([kind == highspy.HighsVarType.kInteger for kind in kinds])
    reason = "It is continuous or semi-continuous, but a packing program counts whole units. Make it binary or integer."
    _refuse_first(~whole, "column", columns, reason)
    lowers: Floats = np.array(lp.col_lower_)
    _refuse_first(lowers != 0, "column", columns, "Its lower bound is not 0, as it is in a packing program.")


def _refuse_first(faulty: Flags, kind: str, names: list[str], reason: str) -> None:
    if faulty.any():
        raise Invalid(reason, f"{kind} {quoted(names[int(faulty.argmax())])}")

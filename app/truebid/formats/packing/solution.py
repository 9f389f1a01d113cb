"""A packing's document."""

from fractions import Fraction

from truebid.domain.money import shortest
from truebid.domain.record import ratio_figures
from truebid.domain.strict_json import Document
from truebid.formats.packing.model import Model
from truebid.mechanism.packing import Packing


def solution_document(model: Model, packing: Packing) -> Document:
    return {
        "value": _in_full(packing.value),
        "upper_bound": _in_full(packing.upper_bound),
        **ratio_figures(packing.ratio),
        "guarantee": float(packing.guarantee),
        "rule": packing.rule,
        "method": packing.method,
        "x": dict(zip(model.columns, packing.x, strict=True)),
        "prices": dict(zip(model.rows, map(_in_full, packing.prices), strict=True)),
    }


def _in_full(number: Fraction) -> str:
    """Premise: the denominator divides a power of ten, as it does for everything computed from a file."""
    places = number.denominator.bit_length()
    return shortest(number.numerator * 10**places // number.denominator, places)

"""The fields of award_fields.html, in which award rules are typed as sentences: from them to a document, and back."""

import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from truebid.console.forms import Money, Parsed, Typed, amount, plainly, whole
from truebid.domain.strict_json import Document
from truebid.domain.values import counted, folded
from truebid.refusals import Invalid

MOST_ROWS = 100
"""The form holds this many caps, and as many handicaps. It leaves a longer list as it is."""

_FIGURES = {"caps": "at_most", "handicaps": "per_unit"}
"""The field that each kind of row must have."""
_PLACE = re.compile(r"award_rules\.(caps|handicaps)\[(\d+)\]\.?(\w*).*")
_SHARE = re.compile(r"([0-9]{1,3}(?:[.,][0-9]{1,6})?) ?%")


def row_count(typed: Typed, kind: str) -> int:
    """How many rows of "caps" or "handicaps" the form had."""
    return next((row for row in range(MOST_ROWS) if f"{kind}_{_FIGURES[kind]}-{row}" not in typed), MOST_ROWS)


def is_in_use(typed: Typed) -> bool:
    """Whether a sentence is filled in, or a row was asked for."""
    fields = ("max_winners", *_FIGURES)
    return typed.get("action") in _FIGURES or any(text and name.startswith(fields) for name, text in typed.items())


def rules_from(typed: Typed, supplies: Mapping[str, object], money: Money, earlier: Document | None = None) -> Parsed:
    """Read the award rules. A cap that is typed as a share becomes units of these supplies, rounded down."""
    rules: Document = {"max_winners": whole(typed["max_winners"])} if typed.get("max_winners") else {}
    if "cover" in typed and typed.get("payments") == "bid":  # its box is hidden otherwise
        rules["cover"] = True
    filled: dict[str, list[int]] = {}
    for kind, figure in _FIGURES.items():
        if _is_too_long(kept := (earlier or {}).get(kind, ())):
            rules[kind] = kept
            continue
        rows = range(row_count(typed, kind))
        filled[kind] = [row for row in rows if any(typed.get(f"{kind}_{c}-{row}") for c in (figure, "tag", "goods"))]
        if filled[kind]:
            rules[kind] = [_rule(typed, kind, row, supplies, money) for row in filled[kind]]

    def field_of(place: str) -> str:
        if (found := _PLACE.fullmatch(place)) and found[1] in filled:
            return f"{found[1]}_{found[3] or _FIGURES[found[1]]}-{filled[found[1]][int(found[2])]}"
        return place.removeprefix("award_rules.")

    return Parsed(rules, field_of)


def typed_from(rules: Document) -> Typed:
    """Fill in the form with these award rules."""
    typed = {name: str(rules[name]).lower() for name in ("max_winners", "cover") if rules.get(name)}
    for kind, figure in _FIGURES.items():
        if _is_too_long(listed := rules.get(kind, ())):
            typed[f"{kind}_unshown"] = str(len(listed))
            continue
        for row, rule in enumerate(listed):
            cells = {
                figure: plainly(str(rule[figure])),
                "tag": rule.get("tag", ""),
                "goods": "\n".join(rule.get("goods", ())),
                "together": "true" if rule.get("together") else "",
            }
            typed |= {f"{kind}_{name}-{row}": text for name, text in cells.items()}
    return typed


def _is_too_long(listed: list[Document]) -> bool:
    return len(listed) > MOST_ROWS


def _rule(typed: Typed, kind: str, row: int, supplies: Mapping[str, object], money: Money) -> Document:
    rule: Document = {"tag": tag} if (tag := typed.get(f"{kind}_tag-{row}")) else {}
    if goods := _goods_named(typed.get(f"{kind}_goods-{row}", ""), supplies):
        rule["goods"] = goods
    field = f"{kind}_{_FIGURES[kind]}-{row}"
    if kind == "handicaps":
        return rule | {"per_unit": amount(typed[field], field, *money)}
    units = _units(typed[field], field, [supplies.get(name) for name in goods or supplies])
    return rule | {"together": bool(typed.get(f"caps_together-{row}")), "at_most": units}


def _goods_named(text: str, supplies: Mapping[str, object]) -> list[str]:
    """Read one name from each line, in any letter case. An unknown name is left for the terms to refuse."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    spellings = {folded(name): name for name in supplies} if lines else {}
    return [line if line in supplies else spellings.get(folded(line), line) for line in lines]


def _units(text: str, field: str, supplies: list[object]) -> int:
    if isinstance(units := whole(text), int):
        return units
    if not (share := _SHARE.fullmatch(text)) or (percent := Decimal(share[1].replace(",", "."))) > 100:
        raise Invalid("Give a number of units, such as 3000, or a share up to 100%, such as 30%.", field)
    known = [supply for supply in supplies if isinstance(supply, int)]
    units = int(Fraction(percent) * sum(known) / 100)
    if percent and not units and len(known) == len(supplies):  # else the terms name the faulty good or supply
        raise Invalid(f"{text} of {counted(sum(known), 'unit')} is less than one unit.", field)
    return units

"""An auction's terms. `model` defines them once, and `derived` gives forms, options and copies their fields."""

from truebid.domain.terms.award_rules import AwardRules, Cap, Handicap
from truebid.domain.terms.derived import SIMPLE_TERMS, TermOptions, for_copy, overridden, unshown, without_choices
from truebid.domain.terms.fields import (
    NOT_COPIED,
    Amount,
    Model,
    Name,
    Strict,
    Text,
    Time,
    TotalUnits,
    Units,
    refusal_of,
    time_zones,
    validated,
)
from truebid.domain.terms.for_sale import Good, Link, Network, Node
from truebid.domain.terms.model import Direction, Disclosure, Terms
from truebid.domain.terms.releases import has_only_first_terms, has_only_second_terms

__all__ = [
    "NOT_COPIED",
    "SIMPLE_TERMS",
    "Amount",
    "AwardRules",
    "Cap",
    "Direction",
    "Disclosure",
    "Good",
    "Handicap",
    "Link",
    "Model",
    "Name",
    "Network",
    "Node",
    "Strict",
    "TermOptions",
    "Terms",
    "Text",
    "Time",
    "TotalUnits",
    "Units",
    "for_copy",
    "has_only_first_terms",
    "has_only_second_terms",
    "overridden",
    "refusal_of",
    "time_zones",
    "unshown",
    "validated",
    "without_choices",
]

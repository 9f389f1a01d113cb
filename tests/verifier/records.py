"""Sample records, and the tools of a forger who has read docs/record.md."""

import json
import math
from copy import deepcopy
from decimal import Decimal
from fractions import Fraction
from functools import cache
from hashlib import sha256

from tests.support import record_of

AUCTIONS = {
    "goods": {
        "title": "Harbour slots",
        "currency": "EUR",
        "rule": "greedy-1",
        "max_bundle_size": 2,
        "max_quantity": 3,
        "goods": [{"name": "A", "supply": 3, "reserve": "1"}, {"name": "B", "supply": 2}, {"name": "C", "supply": 5}],
        "bids": [
            {"bidder": "Zoë", "bundle": {"A": 2, "B": 1}, "value": "30"},
            {"bidder": "y", "bundle": {"A": 2}, "value": "17"},
            {"bidder": "z", "bundle": {"B": 2, "C": 1}, "value": "12"},
            {"bidder": "w", "bundle": {"A": 1, "C": 3}, "value": "4"},
        ],
    },
    "network": {
        "title": "Ring",
        "network": {
            "reserve": "0.50",
            "nodes": [{"name": "a"}, {"name": "b"}, {"name": "c", "capacity": 4}, {"name": "d", "capacity": 4}],
            "links": [
                {"name": "ab", "source": "a", "target": "b", "capacity": 4},
                {"name": "bc", "source": "b", "target": "c", "capacity": 4},
                {"name": "cd", "source": "c", "target": "d"},
                {"name": "da", "source": "d", "target": "a", "capacity": 4},
                {"name": "ab2", "source": "a", "target": "b", "capacity": 1},
            ],
        },
        "bids": [
            {"bidder": "Zoë", "source": "a", "target": "b", "demand": 3, "value": "40"},
            {"bidder": "y", "source": "a", "target": "b", "demand": 2, "value": "30"},
            {"bidder": "z", "source": "c", "target": "d", "demand": 3, "value": "18"},
            {"bidder": "w", "source": "a", "target": "b", "demand": 1, "value": "5"},
        ],
    },
}


@cache
def _cleared(kind):
    return record_of(AUCTIONS[kind])


def sample(kind):
    return deepcopy(_cleared(kind))


def without_names(record):
    return record | {"names_salt": None, "outcomes": [each | {"bidder": None} for each in record["outcomes"]]}


def moved(amount, ticks):
    """The decimal string, changed in its last place."""
    number = Decimal(amount)
    return f"{number + Decimal(ticks).scaleb(number.as_tuple().exponent):f}"


def places(value, path=()):
    """The path to everything inside a document, with what is there."""
    for key, item in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        yield (*path, key), item
        yield from places(item, (*path, key))


def replaced(record, path, value):
    """A copy with the value at that path; `...` removes what is there."""
    record = holder = deepcopy(record)
    for key in path[:-1]:
        holder = holder[key]
    if value is ...:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return record


def _canonical(value):
    return json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False)


def _hash(text):
    return sha256(text.encode()).hexdigest()


def _omit(fields, *names):
    return {name: value for name, value in fields.items() if name not in names}


def sealed(record):
    """Makes the receipts and both digests agree with whatever the record now says."""
    auction, result, outcomes = record["auction"], record["result"], record["outcomes"]
    for each in outcomes:
        bound = {"id", "placed_at", "value", "bundle", "offers", "source", "target", "demand"}
        bound |= {"up_to", "at_least", "limits", "discounts", "tags"}
        bid = {key: each[key] for key in each.keys() & bound}
        terms = _omit(auction, "id", "status", "closes_at")
        each["receipt"] = _hash(_canonical([auction["id"], terms, bid, each["salt"]]))
    result["names_digest"] = _hash("\n".join([record["names_salt"], *(each["bidder"] or "" for each in outcomes)]))
    certificate = _omit(record["certificate"], "ratio", "efficiency", "guarantee")
    removed = [record["removed"]] if "removed" in record else []
    lines = [_canonical([record["format"], auction, _omit(result, "record_digest"), certificate, *removed])]
    links = [link["name"] for link in auction.get("network", {}).get("links", [])]
    for each in outcomes:
        amount = each["payment" if "awarded" in each else "critical_value"].replace(".", "")
        numbers = [each["imported"], each["token_replacements"], each["won"], amount]
        numbers += map(links.index, each.get("path") or [])
        times = dict(zip(each.get("awarded", []), each.get("times", []), strict=False))
        offers = [f"{at}:{times[at]}" if times.get(at, 1) > 1 else str(at) for at in each.get("awarded", [])]
        lines.append(" ".join([each["receipt"], *(str(int(number)) for number in numbers), *offers]))
    result["record_digest"] = _hash("\n".join(lines))
    return record


def with_totals(record):
    """Makes the totals, the ratio and the efficiency agree with the outcomes and the bound as they now stand."""
    result, certificate = record["result"], record["certificate"]
    winners = [each for each in record["outcomes"] if each["won"]]
    welfare, revenue = (sum(Decimal(each[field]) for each in winners) for field in ("value", "payment"))
    result.update(
        bids=len(record["outcomes"]), winners=len(winners), welfare=f"{welfare:.2f}", revenue=f"{revenue:.2f}"
    )
    links = {link["name"]: link for link in record["auction"].get("network", {}).get("links", [])}
    for good in result["sold"]:
        held = (each.get("bundle") or dict.fromkeys(each["path"], each["demand"]) for each in winners)
        result["sold"][good] = sum(bundle.get(good, 0) for bundle in held)
    for node in result.get("node_sold", ()):
        touching = {name for name, link in links.items() if node in (link["source"], link["target"])}
        result["node_sold"][node] = sum(each["demand"] for each in winners if touching & set(each["path"]))
    ratio = Fraction(certificate["upper_bound"]) / Fraction(welfare)
    certificate.update(
        welfare=result["welfare"], ratio=math.ceil(ratio * 10**6) / 10**6, efficiency=10**6 // ratio / 10**6
    )
    return record


def forged(record):
    return sealed(with_totals(record))

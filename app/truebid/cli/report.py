"""What `truebid clear` prints for people."""

import json
from collections.abc import Sequence

import numpy as np

from truebid.cli.terminal import show, table
from truebid.domain.money import for_people
from truebid.domain.outcomes import explain
from truebid.domain.record import certificate_document, certified_share, totals_document
from truebid.domain.values import counted
from truebid.limits import MAX_TICKS
from truebid.mechanism.rules import Rule
from truebid.offline import ClearedFile


def show_report(cleared: ClearedFile, limit: int) -> None:
    file, terms = cleared.file, cleared.file.catalog.terms
    totals, certificate = (write(file.catalog, cleared.clearing) for write in (totals_document, certificate_document))
    bound, guarantee = for_people(certificate["upper_bound"], terms.currency), certificate["guarantee"]
    summary = [
        ("Rule", str(terms.rule)),
        ("Winners", f"{totals['winners']:,} of {counted(totals['bids'], 'bid')}"),
        ("Welfare", for_people(totals["welfare"], terms.currency)),
        ("Revenue", for_people(totals["revenue"], terms.currency)),
        ("Efficiency", f"at least {certified_share(certificate)} of the best possible"),
        ("Upper bound", f"{bound}, from {certificate['method']} prices"),
        ("Guarantee", f"within a factor of {guarantee} of the best, whatever the offers" if guarantee else "none"),
    ]
    show(terms.title, "", table(("", ""), summary))
    if file.notes:
        show("", f"Read as {file.format}:", *(f"  {note}" for note in file.notes))
    if file.skipped:
        show("", "Left out:", "\n".join(f"  {fault}" for fault in file.skipped))
    if file.bidders:
        _show_bids(cleared, limit or len(file.bidders))


def _show_bids(cleared: ClearedFile, limit: int) -> None:
    file, catalog = cleared.file, cleared.file.catalog
    lines = []
    for bid in np.argsort(~cleared.clearing.won, kind="stable")[:limit].tolist():
        verdict, value = cleared.verdict(bid), file.values[bid]
        asked = catalog.in_words(catalog.describe(file.asks[bid]))
        path = catalog.route(verdict.path).get("path")
        lines += [
            f"{file.bidders[bid]} offered {for_people(catalog.money(value))} for {_shortened(asked)}",
            f"    {explain(catalog, value, verdict)}",
            *([f"    Path: {', '.join(path)}"] if path else []),
        ]
    if limit < len(file.bidders):
        lines += ["", f"And {len(file.bidders) - limit:,} more: list all with --limit 0, or use --output."]
    show("", "\n".join(lines))


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else text[:77] + "..."


def show_comparison(runs: Sequence[ClearedFile], as_json: bool) -> None:
    figures = []
    for run in runs:
        both = totals_document(run.file.catalog, run.clearing) | certificate_document(run.file.catalog, run.clearing)
        fields = ("winners", "welfare", "revenue", "upper_bound", "efficiency", "guarantee")
        figures.append({"rule": run.file.catalog.terms.rule} | {field: both[field] for field in fields})
    if as_json:
        print(json.dumps({"rules": figures}, indent=1))
        return
    rows = [
        (row["rule"], f"{row['winners']:,}", row["welfare"], row["revenue"], certified_share(row)) for row in figures
    ]
    show(
        table(("Rule", ">Winners", ">Welfare", ">Revenue", ">Certified efficiency"), rows),
        "",
        "Use this to choose the rule of a future auction. Choosing it after seeing the bids is not truthful.",
    )


def next_terms(cleared: ClearedFile) -> str:
    """The same terms under `reference-price`, with each certificate price rounded up to at least one tick."""
    catalog, certificate = cleared.file.catalog, cleared.clearing.certificate
    ticks = (min(max(-(-price // 10**certificate.digits), 1), MAX_TICKS) for price in certificate.prices.tolist())
    goods = [
        good | {"reference_price": catalog.money(price)}
        for good, price in zip(catalog.fixed_terms["goods"], ticks, strict=True)
    ]
    terms = catalog.fixed_terms | {"rule": Rule.REFERENCE_PRICE, "goods": goods}
    return json.dumps(terms, indent=1, ensure_ascii=False) + "\n"

"""What `truebid clear` prints for people."""

import json
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from truebid.cli.terminal import as_flag, show, table
from truebid.domain.award_summary import AwardSummary, summarise
from truebid.domain.award_words import conditions_in_words, volume_in_words
from truebid.domain.awards import Awards
from truebid.domain.catalog import Bid, Catalog
from truebid.domain.money import for_people, to_ticks
from truebid.domain.outcomes import explain_bid
from truebid.domain.record import certified_share, efficiency_in_words, is_best, totals_document
from truebid.domain.rules import Payments
from truebid.domain.strict_json import Document
from truebid.domain.terms import without_choices
from truebid.domain.values import counted
from truebid.limits import MAX_TICKS
from truebid.mechanism.rules import Rule
from truebid.offline import ClearedFile
from truebid.refusals import remedy_of, worded

_OFFERS_LISTED = 8


def show_report(cleared: ClearedFile, limit: int) -> None:
    file = cleared.file
    show(file.catalog.terms.title, "", table(("", ""), _summary(cleared)))
    if file.notes:
        show("", f"Read as {file.format}:", *(f"  {worded(note, remedy_of(note), as_flag)}" for note in file.notes))
    if file.skipped:
        show("", "Left out:", "\n".join(f"  {worded(str(fault), fault.remedy, as_flag)}" for fault in file.skipped))
    if isinstance(cleared.clearing, Awards) and (cleared.clearing.times or file.catalog.terms.award_rules):
        _show_award(summarise(file.catalog, cleared.outcomes()), file.catalog.terms.tender, limit)
    if len(file.bidders):
        _show_bids(cleared, limit or len(file.bidders))


def _summary(cleared: ClearedFile) -> Iterator[tuple[str, str]]:
    catalog, terms = cleared.file.catalog, cleared.file.catalog.terms
    totals, certificate = totals_document(catalog, cleared.clearing), cleared.certificate()

    def money(amount: str) -> str:
        return for_people(amount, terms.currency)

    fallback = ", decided by the greedy fallback, which is not known to be truthful" if "fallback" in totals else ""
    yield "Rule", f"{terms.rule}{' (a tender)' if terms.tender else ''}{fallback}"
    if terms.payments is not Payments.VCG:
        yield "Payments", f"{terms.promise.name}{'' if terms.promise.truthful else ', which is not truthful'}"
    if terms.tender:
        goods, sold = terms.goods or [], totals["sold"]
        ceiling = sum(to_ticks(good.reserve, terms.decimals) * sold[good.name] for good in goods)
        unfilled = {good.name: good.supply - sold[good.name] for good in goods if sold[good.name] < good.supply}
        yield "Winners", f"{totals['winners']:,} of {counted(totals['bids'], 'supplier')}"
        yield "Cost", f"{money(totals['welfare'])}, as the winners offered"
        yield "Paid", money(totals["revenue"])
        if terms.has_ceilings:
            yield "Ceiling", f"{money(catalog.money(ceiling))} for what was awarded"
            yield "Savings", f"{money(catalog.money(ceiling - cleared.clearing.revenue))} below that ceiling"
        if unfilled:
            yield "Still wanted", _shortened(catalog.in_words({"bundle": unfilled}))
    else:
        yield "Winners", f"{totals['winners']:,} of {counted(totals['bids'], 'bid')}"
        yield "Welfare", money(totals["welfare"])
        yield "Revenue", money(totals["revenue"])
        if totals.get("surplus", totals["welfare"]) != totals["welfare"]:
            handicaps = ", less the handicaps" if terms.award_rules and terms.award_rules.handicaps else ""
            yield "Surplus", f"{money(totals['surplus'])} above the reserves{handicaps}"
    if "vcg_revenue" in totals:
        yield "Under VCG", f"{money(totals['vcg_revenue'])} for the same bids"
    yield "Efficiency", efficiency_in_words(certificate) + " within the award rules" * bool(terms.award_rules)
    if not terms.optimal:
        bound, guarantee = certificate.get("proved", certificate)["upper_bound"], certificate["guarantee"]
        source = f"{certificate['method']} prices" if bound == certificate["upper_bound"] else "a proof by cases"
        yield "Upper bound", f"{money(bound)}, from {source}"
        yield "Guarantee", f"within a factor of {guarantee} of the best, whatever the offers" if guarantee else "none"


def _show_award(award: AwardSummary, tender: bool, limit: int) -> None:
    """Show the award rules and how each lot is split. The limit is on the rows of each."""
    if award.rules:
        rules = [(rule.text, "" if rule.key == "cover" else "yes" if rule.binds else "no") for rule in award.rules]
        _show_some(("Award rule", "Binds"), rules, limit)
    lots = [
        (
            lot.good,
            f"{lot.supply:,}",
            f"{lot.left:,}",
            "; ".join(f"{each.bidder} {each.units:,}" for each in lot.shares),
        )
        for lot in award.lots
    ]
    _show_some(
        ("Lot", ">Wanted", ">Left", "Awarded to") if tender else ("Good", ">Supply", ">Left", "Sold to"), lots, limit
    )


def _show_some(headings: Sequence[str], rows: Sequence[Sequence[str]], limit: int) -> None:
    show("", table(headings, rows[: limit or None]))
    if 0 < limit < len(rows):
        show(f"And {len(rows) - limit:,} more: list all with --limit 0, or use --award-sheet.")


def _show_bids(cleared: ClearedFile, limit: int) -> None:
    file, catalog, won = cleared.file, cleared.file.catalog, cleared.clearing.won
    offered = "asked" if catalog.terms.tender else "offered"
    lines = []
    for number in np.concatenate((np.flatnonzero(won)[:limit], np.flatnonzero(~won)[:limit]))[:limit].tolist():
        bid, verdict = Bid(file.asks[number], file.values[number]), cleared.verdict(number)
        document, path = catalog.document(bid), catalog.route(verdict.path).get("path")
        if "offers" in document:
            lines.append(f"{file.bidders[number]} made {counted(len(document['offers']), 'offer')}:")
            lines += _offer_lines(catalog, document["offers"], verdict.times_by_position)
        else:
            asked = _shortened(catalog.in_words(document))
            asked += f", {volume}" if (volume := volume_in_words(document)) else ""
            lines.append(f"{file.bidders[number]} {offered} {for_people(document['value'])} for {asked}")
        tags = [f"Tagged {', '.join(document['tags'])}."] if "tags" in document else []
        lines += [f"      {each}" for each in (*conditions_in_words(catalog.terms, document)[:_OFFERS_LISTED], *tags)]
        lines += [f"    {explain_bid(catalog, bid, verdict)}", *([f"    Path: {', '.join(path)}"] if path else [])]
    if limit < len(file.bidders):
        lines += ["", f"And {len(file.bidders) - limit:,} more: list all with --limit 0, or use --output."]
    show("", "\n".join(lines))


def _offer_lines(catalog: Catalog, offers: list[Document], awarded: Mapping[int, int]) -> Iterator[str]:
    """Yield a line for each offer, or for the first few. The winning offers are the last to be left out."""
    listed = sorted(sorted(range(len(offers)), key=lambda position: position not in awarded)[:_OFFERS_LISTED])
    for position in listed:
        offer = offers[position]
        volume = volume_in_words(offer)
        marks = [mark for mark in (volume, offer["group"] and f"group {offer['group']}") if mark]
        if position in awarded:
            marks.append(f"won {counted(awarded[position], 'time')}" if volume else "won")
        line = f"{position + 1:>4}. {for_people(offer['value'])} for {_shortened(catalog.in_words(offer))}"
        yield f"{line} ({', '.join(marks)})" if marks else line
    if len(listed) < len(offers):
        yield f"      and {len(offers) - len(listed):,} more"


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else text[:77] + "..."


def figures_by_rule(runs: Sequence[ClearedFile]) -> list[Document]:
    figures = []
    for run in runs:
        both = totals_document(run.file.catalog, run.clearing) | run.certificate()
        fields = (
            "winners",
            "welfare",
            "revenue",
            "surplus",
            "upper_bound",
            "efficiency",
            "guarantee",
            "proved",
            "fallback",
        )
        figures.append(
            {"rule": run.file.catalog.terms.rule} | {field: both[field] for field in fields if field in both}
        )
    return figures


def show_comparison(runs: Sequence[ClearedFile], as_json: bool) -> None:
    figures = figures_by_rule(runs)
    if as_json:
        print(json.dumps({"rules": figures}, indent=1))
        return
    rows = [
        (
            row["rule"] + " (fallback)" * ("fallback" in row),
            f"{row['winners']:,}",
            for_people(row["welfare"]),
            for_people(row["revenue"]),
            "the best possible" if is_best(row) else f"at least {certified_share(row)}",
        )
        for row in figures
    ]
    totals = (">Cost", ">Paid") if runs[0].file.catalog.terms.tender else (">Welfare", ">Revenue")
    show(
        table(("Rule", ">Winners", *totals, ">Efficiency"), rows),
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
    terms = without_choices(catalog.fixed_terms | {"rule": Rule.REFERENCE_PRICE, "goods": goods})
    return json.dumps(terms, indent=1, ensure_ascii=False) + "\n"

"""One or two sentences on why a bid won or lost. They name no other bidder."""

from truebid.domain.catalog import Bid, Catalog, OffersCatalog
from truebid.domain.money import for_people
from truebid.domain.offers import Contents, offers_of
from truebid.domain.rules import Payments
from truebid.domain.values import counted, quoted
from truebid.domain.verdicts import Verdict
from truebid.mechanism.markets import NOBODY

_OFFERS_NAMED, _LONGEST_BUNDLE = 3, 100


def explain_bid(catalog: Catalog, bid: Bid, verdict: Verdict, withhold_amount: bool = False) -> str:
    """Explain an outcome. Under `optimal` it tells no amount but those that follow from the bid and its payments."""
    if not isinstance(catalog, OffersCatalog):
        return explain(catalog, bid.value, verdict, withhold_amount)
    terms, contents = catalog.terms, catalog.contents(bid)
    if not verdict.won:
        sentence = _explain_loss(catalog, bid, verdict)
    elif contents.has_volumes or terms.award_rules or terms.payments is not Payments.VCG:
        sentence = _explain_payment(catalog, bid, contents, verdict)
    else:
        sentence = _explain_award(catalog, bid, verdict)
    if verdict.fallback:
        return f"{sentence} The best allocation was not found in time, so the greedy fallback decided."
    return sentence


def _explain_loss(catalog: OffersCatalog, bid: Bid, verdict: Verdict) -> str:
    terms, it = catalog.terms, "it" if catalog.offers_in(bid.ask) == 1 else "any of its offers"
    if verdict.fallback:
        return f"Lost because offers of at least equal rank left no room for {it}."
    if terms.cover:
        best = "the best award that buys as much as possible"
    else:
        best = "the award that saves most" if terms.tender else "the best allocation"
    within = " within the award rules" if terms.award_rules and terms.award_rules.without("cover") else ""
    return f"Lost because {best}{within} leaves no room for {it}."


def _explain_payment(catalog: OffersCatalog, bid: Bid, contents: Contents, verdict: Verdict) -> str:
    """Start from the winner's own prices, and say what the payment rule adds to them or takes off."""

    def amount(ticks: int) -> str:
        return for_people(catalog.money(ticks), catalog.terms.currency)

    terms, times = catalog.terms, verdict.times_by_position
    value = sum(price * times[position] for position, price in catalog.prices(contents, times).items())
    discount = sum(contents.offers[position].value * count for position, count in times.items()) - value
    asked, pays = ("asked", "is paid") if terms.tender else ("offered", "pays")
    after = f" after a discount of {amount(discount)}" if discount else ""
    start = f"Won {_awarded_in_words(catalog, bid, verdict)}, for which it {asked} {amount(value)}{after}, and {pays}"
    if terms.payments is Payments.BID:
        return f"{start} just that, since winners are paid as they bid." if terms.tender else f"{start} just that."
    vcg_payment = verdict.payment if verdict.vcg_payment is None else verdict.vcg_payment
    gain = amount(abs(vcg_payment - value))
    if vcg_payment == value:
        return f"{start} just that, because other bids would have done as well."
    if verdict.payment == vcg_payment:
        why = f"plus the {gain} that it saved the buyer" if terms.tender else f"less the {gain} of value that it added"
        return f"{start} {amount(verdict.payment)}: that, {why}."
    rivals = "suppliers would have been cheaper" if terms.tender else "bidders would have offered more"
    return (
        f"{start} {amount(verdict.payment)}. Under VCG it would have been {amount(vcg_payment)}, but at VCG's payments "
        f"a group of {rivals}. The core moves the winners' payments, as evenly as it can, until no group would."
    )


def _explain_award(catalog: OffersCatalog, bid: Bid, verdict: Verdict) -> str:
    def amount(ticks: int) -> str:
        return for_people(catalog.money(ticks), catalog.terms.currency)

    offers, payment = catalog.offers(bid), verdict.payment
    won = [offers[position] for position in verdict.awarded]
    value, reserve = sum(offer.value for offer in won), sum(map(catalog.reserve_of, won))
    what = _awarded_in_words(catalog, bid, verdict)
    if catalog.terms.tender:
        start = f"Won {what} at a cost of {amount(value)}, and is paid"
        if payment == reserve:
            return f"{start} the ceiling of {amount(reserve)}, because it displaces no other offer's savings."
        why = "needed to match competing offers" if verdict.fallback else "that it displaces from other suppliers"
        less = f"less {amount(reserve - payment)} of savings {why}"
        return f"{start} {amount(payment)}: the ceiling of {amount(reserve)}, {less}."
    start = f"Won {what}, for which it offered {amount(value)}, and pays"
    if payment == reserve:
        least = f"the reserve of {amount(reserve)}" if reserve else "nothing"
        return f"{start} {least}, because no competing bid called for more."
    why = "it needed to match competing offers" if verdict.fallback else "other bids lose by making room for it"
    if reserve:
        plus = f"plus the {amount(payment - reserve)} that {why}"
        return f"{start} {amount(payment)}: the reserve of {amount(reserve)}, {plus}."
    return f"{start} {amount(payment)}, which is what {why}."


def _awarded_in_words(catalog: OffersCatalog, bid: Bid, verdict: Verdict) -> str:
    offers, times = offers_of(catalog.document(bid)), verdict.times_by_position
    won = {
        position: {good: quantity * count for good, quantity in offers[position]["bundle"].items()}
        for position, count in times.items()
    }
    named = {position: catalog.in_words({"bundle": won[position]}) for position in verdict.awarded[:_OFFERS_NAMED]}
    if len(won) > _OFFERS_NAMED or max(map(len, named.values())) > _LONGEST_BUNDLE:
        which = "its bundle" if len(offers) == 1 else f"{len(won):,} of its {counted(len(offers), 'offer')}"
        if not any("up_to" in offer for offer in offers):
            return which
        return f"{counted(sum(sum(bundle.values()) for bundle in won.values()), 'unit')} on {which}"
    if len(offers) == 1:
        return named[0]
    *first, last = (f"offer {position + 1} ({bundle})" for position, bundle in named.items())
    return f"{', '.join(first)} and {last}" if first else last


def explain(catalog: Catalog, value: int, verdict: Verdict, withhold_amount: bool = False) -> str:
    """One sentence on why the bid won or lost under a greedy rule. It names no other bidder."""
    critical = for_people(catalog.money(verdict.critical_value), catalog.terms.currency)
    if withhold_amount and not verdict.won:
        return f"Lost because {catalog.shortage(verdict.contested)}."
    return reason(catalog, verdict.won, value, verdict.critical_value, verdict.contested, critical)


def reason(catalog: Catalog, won: int, value: int, critical_value: int, contested: int, critical: str) -> str:
    """The sentence of `explain`, given the critical value as people read it."""
    if not won:
        tie = ", to an earlier bid of equal rank" if value == critical_value else ""
        return f"Lost because {catalog.shortage(contested)}{tie}; any offer above {critical} would have won."
    if contested != NOBODY:
        kind, name, _ = catalog.resources[contested]
        what = quoted(name) if kind == "good" else f"{kind} {quoted(name)}"
        return f"Won and pays {critical}, the least offer that keeps up with a competing bid for {what}."
    if critical_value:
        return f"Won and pays the reserve of {critical}, because no competing bid called for more."
    return "Won and pays nothing, because no other bid would have shut it out."

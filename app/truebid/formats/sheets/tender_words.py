"""The words of tenders: headings of rates and volumes, facts that are no supplier, and statuses that void an offer.

The checks go by the numbers first. These words catch what numbers cannot show, such as last year's price.
"""

import re

from truebid.formats.sheets.model import Role
from truebid.formats.sheets.vocabulary import plain, without_currency

_PER = r"(?:(?: per| pro| je| par| por| al| za| ?/) ?[\w. ]{1,20})"
_VOLUME = (
    r"(?:qty|quantit(?:y|ies|e|a)|qte|volumen?|units|loads|trips|trucks|pallets|containers|tonnes|tons|hours|days|teu"
    r"|menge|anzahl|cantidad|quantidade|qtde?|aantal|hoeveelheid|antal|mangd|mengde|maara|ilosc|mnozstvi|capacity)"
)
_PRICE = (
    r"(?:price|cost|bid|quote|amount|preis|prix|montant|precio|importe|prezzo|importo|preco|valor|prijs|pris|cena"
    r"|hinta)"
)
_RATE = (
    r"(?:(?:unit|hourly|daily|day|freight|quoted|offered|bid|net|all in) )?(?:rate|tariff?a?|tarief)"
    rf"|unit {_PRICE}|{_PRICE} unit(?:aire|ario|ar)?|(?:einzel|einheits|stuck)preis|ep|p ?u|eenheidsprijs"
    r"|enhetspris|a pris|yksikkohinta|cena jednostkowa|stundensatz"
)
_BUDGET = r"(?:budget|presupuesto|orcamento|budzet|budjetti|budsjett|begroting|rozpocet)"
_CEILING = rf"(?:{_BUDGET}|ceiling(?: {_PRICE}| rate)?|max(?:imum)? (?:unit )?(?:{_PRICE}|rate)|plafond|hochstpreis)"
_ALL = r"(?:total|line|lot|overall|gesamt)"
_HEADINGS = {
    Role.LINE_RESERVE: rf"{_ALL} ?{_CEILING}|{_CEILING}(?: for| per)?(?: the)? {_ALL}",
    Role.RESERVE: rf"(?:unit )?{_CEILING}(?:{_PER}| each)?",
    Role.RATE: rf"(?:{_RATE})(?: bid)?{_PER}?|{_PRICE}(?:{_PER}(?<! lot)(?<! bid)(?<! bundle)(?<! package)| each)",
    Role.PRICE: rf"(?:{_ALL}|extended|ext) ?{_PRICE}?(?: bid)?|{_PRICE}(?: {_ALL}e?)?|extension|gp"
    r"|totaal|totale|summa?e?",
    Role.LIMIT: rf"{_ALL} (?:capacity|limit)|max(?:imum)? total(?: {_VOLUME})?|gesamtkapazitat|capacite totale",
    Role.UP_TO: rf"(?:max(?:imum)?|up to|offered|committed) ?{_VOLUME}|{_VOLUME} (?:max\w*|offered|to)|up to|capacity"
    r"|kapazitat|capacite|capacidad|capacita|hochstmenge|to (?:qty|quantity)",
    Role.AT_LEAST: rf"(?:min(?:imum|dest)?|at least|from) ?(?:order )?{_VOLUME}|{_VOLUME} (?:min\w*|from)|moq"
    r"|at least|min(?:imum)? order",
    Role.SUPPLY: rf"(?:(?:est|estimated|approx|annual|yearly|forecast|bid|plan|total|required|jahres) ?)?{_VOLUME}"
    r"(?: (?:wanted|required|needed|per year|a year|annuel|annuelle|anual|annuo|estimee|estimada|prevista))?",
    Role.DISCOUNT_FROM: rf"discount (?:from|threshold)(?: {_VOLUME})?|rabatt ab",
    Role.DISCOUNT: r"(?:\w+ )?(?:discount|rebate|rabatt?|nachlass|skonto|remise|descuento|sconto|desconto|korting)",
    Role.TAGS: r"tags?",
    Role.EMAIL: r"(?:\w+ )?(?:e ?mail|courriel|correo)(?: ?ad+ress?e?| electronico)?",
    Role.BUNDLE: r"lane|route|service|(?:item|work|lot|bid item) description|description(?: of \w+)?|(?:bid|pay) item"
    r"|pos(?:ition)?|poste|partida|descricao|voce|leistung|relation|perceel|kavel",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _HEADINGS.items()}
_QUALIFIER = re.compile(r" (?:ht|ttc|net|netto|brutto|(?:ex|excl|inc|incl) (?:vat|gst|tax))$")

BUDGET = re.compile(_BUDGET)
"""A heading with this word does not say whether its amount is for one unit or for the line."""
ESTIMATE = re.compile(
    r"\b(estimated?s?|estimat(ion|iva|if)|estimacion|stima|raming|kosztorys)\b|schatzung|kostenberechnung|\bopcc?\b"
    r"|engineer ?s est|probable cost"
)
UNIT_HEADING = re.compile(
    r"(pric(e|ing) |order |sales )?units?( of \w+)?|uom|u ?/? ?m|per|pack( size)?|(mengen|preis)?einheit|me"
    r"|unite|unid(ade?)?|unita|eenheid|enhet|yksikko|jednostka|j ?m"
)
LUMP_SUM = re.compile(r"l\.? ?s\.?|lump( sum)?|sum|item|all( req\w*'?d)?|psch\.?|pauschal|forfait|a corpo", re.I)
EXTRA_CHARGE = re.compile(
    r"\b(surcharges?|shipping|freight|carriage|delivery (cost|charge|fee)s?|set ?up|tooling|duty|fees?|zuschlag|fracht"
    r"|versand\w*|frais|portes|spese)\b|^delivery$"
)
STATUS_HEADING = re.compile(r"(is )?(compliant|responsive|qualified|eligible|valid|approved|accepted|conforme?|gultig)")
VOIDED = re.compile(
    r"\b(disqualifi\w+|withdr(awn|ew)|rejected|cancell?ed|void(ed)?|invalid|expired|lapsed|superseded|excluded$"
    r"|debarred|ineligible|irregular|(non|not)[- ]?(compliant|responsive|conform\w*|eligible|qualified|valid)"
    r"|too late|^late( bid)?$"
    r"|^fail(ed)?$|^dq$|zuruckgezogen|storniert|ungultig|ausgeschlossen|abgelaufen|verspatet|retiree?|rejetee?|ecartee?"
    r"|eliminee?|irreguliere|expiree?|hors delai|annulee?|retirad[ao]|excluid[ao]|descalificad[ao]|rechazad[ao]"
    r"|caducad[ao]|anulad[ao]|ritirat[ao]|esclus[ao]$|scadut[ao]|annullat[ao]|desclassificad[ao]|inabilitad[ao]"
    r"|uitgesloten|ongeldig|afgewezen|ingetrokken|forkastad|diskvalificerad|avvist|afvist|hylatty|odrzucon[ay]"
    r"|wykluczon[ay])\b|失格|無効|废标|отклон"
)

_FACTS = re.compile(
    r"\b((last|previous|prior|this) (year|time|price|contract|paid)|lead ?times?|delivery (time|days|weeks)|incumbent"
    r"|should cost|benchmark|baseline|savings?|variance|warranty|(current|target|list|market|unit) (price|cost|rate)"
    r"|vat|gst|sales tax|contingency|discount|rebate|subtotal|score|ranking|payment terms|validity|vorjahr\w*"
    r"|liefer(zeit|frist)|mwst|ust|rabatt|nachlass|skonto|punkte|delais?|tva|remise|annee (derniere|precedente)|n 1"
    r"|plazo|iva|ano (anterior|pasado|passado)|descuento|puntuacion|anno (precedente|scorso)|sconto|punteggio|prazo"
    r"|vorig jaar|levertijd|btw|korting|moms|mva|leveranstid|forra aret|alv|toimitusaika|viime vuosi|termin|rok ubiegly"
    r")\b|納期|前年|消費税|去年|交货期|税额|срок|ндс"
)
_WEAK_FACT = re.compile(
    rf"{_PRICE}s?|{_VOLUME}|{_BUDGET}|current|previous|prior|last|old|new|actual|target|market|list|paid|spend"
    r"|historic(al)?|forecast|plan(ned)?|year|ly|py|fy\d*|(19|20)\d\d|weeks?|months?|years|weight(ing)?|kg|km|miles|distance"
    r"|area|size|length|points?|rating|quality|rank|tax|delivery|shipping|freight|rates?|total|avg|average|low(est)?"
    r"|high(est)?|best|min|max|diff|delta|margin|share|supplier|vendor|contract|award(ed)?|value|stock|code|gewicht"
    r"|poids|peso|tage|wochen|jours|dias|giorni"
)
_TAX = re.compile(r"\b(?:(ex(?:cl|kl)?|excluding|without|net|netto|ht|zzgl)|(in[ck]l?|including|gross|brutto|ttc))\b")
_FILLER = re.compile(r"of|per|in|the|vs|no|s|\d+")
_FIRM = re.compile(
    r"\b(ltd|limited|inc|llc|llp|plc|corp|co|company|gmbh|ag|co kg|sa|sarl|sas|srl|spa|sl|bv|nv|ab|oy|as|pty"
    r"|sons|bros)$"
)


def words_of(text: str) -> str:
    """Return a text as plain words with single spaces, without its currency."""
    return " ".join(re.findall(r"[^\W_]+|/", plain(without_currency(text[:200]))))


def tender_role(heading: str) -> Role | None:
    """Return the role that a heading usually has in a tender, beyond the roles that any auction has."""
    for text in (heading, re.sub(r"[(\[].*", "", heading[:200])):
        words = _QUALIFIER.sub("", words_of(text))
        if role := next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(words)), None):
            return role
    return None


def tax_basis(text: str) -> int | None:
    """Return 1 if a heading says that its amounts are without tax, 2 if with tax, and None if it does not say."""
    found = _TAX.search(plain(text))
    return found.lastindex if found else None


def names_a_firm(name: str) -> bool:
    """Whether a name ends in a company's legal form."""
    return bool(_FIRM.search(words_of(name)))


def names_a_fact(name: str, surely: bool = False) -> bool:
    """Whether a name is that of a fact, such as "Lead time" or "2025 price", and not that of a firm or a lot.

    With `surely`, words that may also name a lot, such as "Delivery", are not enough.
    """
    words = words_of(re.sub(r"(?i)\b(ex|excl|inc|incl|plus|zzgl|inkl|sin|con)\.? (vat|gst|mwst|iva)\b", "", name))
    if names_a_firm(name):
        return False
    if "%" in name or _FACTS.search(words):
        return True
    telling = [word for word in words.split() if _WEAK_FACT.fullmatch(word) or not _FILLER.fullmatch(word)]
    numbered = len(telling) == 1 and telling[0] != words and re.fullmatch(r"\D+ \d{1,3}", words)  # as "Supplier 2"
    return not surely and not numbered and bool(telling) and all(map(_WEAK_FACT.fullmatch, telling))

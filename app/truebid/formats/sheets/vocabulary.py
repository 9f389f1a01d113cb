"""What headings and labels usually mean, in English, German, French, Spanish and Italian."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from truebid.formats.sheets.currencies import CURRENCY
from truebid.formats.sheets.model import Role
from truebid.formats.sheets.tables import NOTHING, Cell, text_of

_ONE_GOOD = (
    "good item lot product goodname itemname lotname productname los artikel produkt losname article produit lote "
    "articulo producto lotto articolo prodotto"
)
_GOOD_ID = (
    "goodid itemid lotid productid lotno lotnumber itemno itemnumber sku losnr losnummer artikelnr artikelnummer "
    "nolot nodelot nodulot numerodelot numerodulot nolote nodelote numerodelote nlotto nolotto numerolotto"
)
_SEVERAL = "goods items lots products lose guter produkte articles produits lotes articulos productos lotti articoli"
_GOODS = f"bundle package basket combination paket bundel panier paquete pacchetto prodotti {_SEVERAL}"
_SOURCE = "source from origin start src sourcenode fromnode von quelle origine depart origen desde partenza"
_TARGET = (
    "target to destination end dst dest sink tonode targetnode nach ziel vers arrivee destino hasta destinazione arrivo"
)
_QUANTITY = (
    "quantity qty units count volume quantities numberofunits menge anzahl stuck stuckzahl quantite qte cantidad "
    "unidades quantita qta"
)
_CAPACITY = "capacity cap kapazitat capacite capacidad capacita"
_FLOOR = (
    "minimum minimumprice minprice minimumbid minbid floor floorprice startingprice startingbid openingbid "
    "mindestpreis mindestgebot startpreis prixminimum prixplancher miseaprix preciominimo preciodesalida pujaminima "
    "prezzominimo offertaminima"
)
_CEILING = (
    "ceiling ceilingprice priceceiling maximumprice maxprice maximumcost budget hochstpreis preisobergrenze "
    "obergrenze prixmaximum prixplafond plafond preciomaximo presupuesto prezzomassimo"
)
_RESERVE = f"reserve reserveprice prixdereserve preciodereserva reserva prezzodiriserva riserva basedasta {_FLOOR}"
_SUPPLIER = (
    "supplier suppliername vendor vendorname contractor tenderer lieferant auftragnehmer fournisseur prestataire "
    "proveedor contratista fornitore"
)
_BUYER = "buyer kaufer acheteur acquereur comprador acquirente"
_COST = "quote quotation quotedprice cost costs totalcost kosten cout devis coste costo cotizacion preventivo"
_TOTAL = "total sum totalamount totalbid gesamt summe totale"
_NAME = "name nom nombre nome"
_CURRENCY = "currency wahrung waehrung devise monnaie moneda divisa valuta"

# Each role's headings, as `key_of` gives them. A later string counts only if the header has no earlier one.
_VOCABULARY: dict[str, dict[Role, tuple[str, ...]]] = {
    "bids": {
        Role.BIDDER: (
            "bidder biddername bidders bieter bieterin bietername soumissionnaire encherisseur offrant licitador "
            "licitante postor ofertante oferente offerente",
            "participant company companyname firm customer client carrier agent team organisation organization "
            "anbieter firma firmenname unternehmen teilnehmer kunde entreprise societe candidat raisonsociale empresa "
            f"participante cliente azienda impresa ditta societa concorrente ragionesociale {_SUPPLIER} {_BUYER}",
            _NAME,
            "bidderid bidderno biddernumber bieternr bieternummer paddle paddleno",
            "id",
        ),
        Role.PRICE: (
            "price bid amount value offer bidprice bidamount bidvalue offerprice totalprice maxprice maxbid "
            "maximumbid bundleprice valuation willingnesstopay prices",
            "preis gebot betrag gebotsbetrag gebotssumme gebotshohe kaufpreis angebot "
            "angebotspreis gebotspreis gesamtpreis hochstgebot angebotssumme prix offre "
            "montant enchere prixtotal precio oferta importe puja monto preciototal importetotal prezzo offerta "
            f"importo prezzototale packageprice maximumprice {_COST}",
            _TOTAL,
        ),
        Role.BUNDLE: (f"{_GOODS} {_ONE_GOOD}", _GOOD_ID),
        Role.QUANTITY: (f"{_QUANTITY} demand bandwidth bedarf bandbreite debit demande demanda domanda", _CAPACITY),
        Role.SOURCE: (_SOURCE,),
        Role.TARGET: (_TARGET,),
        Role.BID_ID: (
            "bidid bidno bidnumber offerid offerno offernumber gebotnr gebotsnr gebotsnummer angebotsnr angebotnr "
            "nooffre nodoffre nooferta nodeoferta nofferta noofferta",
        ),
        Role.GROUP: ("group xor xorgroup exclusivegroup gruppe groupe grupo gruppo",),
        Role.CURRENCY: (_CURRENCY,),
    },
    "links": {
        Role.NAME: ("link linkname links edge arc verbindung leitung liaison enlace collegamento", _NAME, "id linkid"),
        Role.SOURCE: (_SOURCE,),
        Role.TARGET: (_TARGET,),
        Role.CAPACITY: (_CAPACITY, f"bandwidth bandbreite debit supply {_QUANTITY}"),
        Role.DIRECTED: ("directed oneway gerichtet oriente dirigido orientato",),
        Role.RESERVE: (_RESERVE,),
    },
    "nodes": {Role.NAME: ("node nodes nodename vertex knoten noeud nodo", _NAME), Role.CAPACITY: (_CAPACITY,)},
    "goods": {
        Role.NAME: (
            f"{_ONE_GOOD} {_SEVERAL}",
            f"{_NAME} bezeichnung designation intitule",
            _GOOD_ID,
            "id no nr",
            "lane route service",
        ),
        Role.SUPPLY: (
            "supply stock available availability inventory unitsoffered unitsavailable quantityavailable bestand "
            "verfugbar vorrat disponible disponibles existencias disponibile disponibilita",
            f"{_QUANTITY} {_CAPACITY} wanted needed required quantitywanted unitswanted demand bedarf",
        ),
        Role.RESERVE: (_RESERVE, _CEILING),
        Role.REFERENCE_PRICE: (
            "referenceprice reference refprice referenzpreis prixdereference preciodereferencia prezzodiriferimento",
        ),
        Role.DESCRIPTION: ("description details beschreibung descripcion descrizione",),
        Role.CURRENCY: (_CURRENCY,),
    },
}


class Meaning(NamedTuple):
    role: Role
    rank: int
    """The lowest is the surest."""


MEANINGS = {
    kind: {
        word: Meaning(role, rank)
        for role, tiers in roles.items()
        for rank, tier in enumerate(tiers)
        for word in tier.split()
    }
    for kind, roles in _VOCABULARY.items()
}
TENDER_WORDS = frozenset(f"{_SUPPLIER} {_COST}".split())
SALE_WORDS = frozenset(f"{_BUYER} {_FLOOR}".split())
CEILING_WORDS = frozenset(_CEILING.split())
ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "ja", "wahr", "oui", "vrai", "si", "sí", "sì", "verdadero", "vero"), 1),
    **dict.fromkeys(("no", "n", "false", "nein", "falsch", "non", "faux", "falso"), 0),
}
NOTES = re.compile(
    r"(notes?|comments?|remarks?|(be|an)merkung(en)?|kommentare?|notiz(en)?|remarques?|commentaires?|observations?"
    r"|notas?|comentarios?|observaciones|commenti|osservazioni)"
)
BOOKKEEPING = re.compile(
    rf"{NOTES.pattern}|(bid)?(id|no|number)|nr|lfdnr|numero|row|index|unnamed0|total(units|items|goods|quantity)?"
    r"|sum|summe|gesamt|totale|"
)
PARTICULARS = re.compile(
    r"description|date|time|timestamp|(start|completion|lastmodified)time|submitted(at|on)?|received|phone|contact"
    r"|e?mail(address|adresse)?|address|beschreibung|datum|uhrzeit|zeitstempel|eingang|telefon|adresse(e?mail)?|heure"
    r"|horodateur|courriel|telephone|descripcion|fecha|hora|marcatemporal|correo(electronico)?|telefono|descrizione"
    r"|data|ora|informazionicronologiche|indirizzo(email)?|direcciondecorreoelectronico"
)
TOTAL_STEMS = ("tota", "sum", "gesamt", "somm", "razem", "итог", "合计", "合計", "总计")
"""Every label of totals has one of these in it."""
_TOTAL_STEM = re.compile("|".join(TOTAL_STEMS))
_TOTALS = (
    r"(?:sub-? ?|sous-)?(?:totals?|totale?s?|totali|totaal|totaux|totalt)|(?:zwischen|gesamt|end)?summe|(?:ins)?gesamt"
    r"|sum|summa|suma|somme|somma|razem|итого|合计|合計|总计"
)
_TOTAL_LABEL = re.compile(rf"(grand )?({_TOTALS})( bids| of bids| general| generale)?")
_TOTAL_WORD = re.compile(rf"\b({_TOTALS})\b")
SUMMARY = re.compile(
    r"(average|mean|median|highest|lowest|best|winning)(bid|price|offer|quote)?|m(ax|in)imum|winner|rank|difference"
    r"|(engineers)?estimate|mittelwert|durchschnitt|schatzung|moyenne|estimation|promedio|media|stima"
)
"""Of a row or a column that is worked out from the bids, or stands beside them."""
NO_BID = re.compile(
    r"n/?a|n/?b|no ?(bid|quote|offer)|none|declined|kein (an)?gebot|k\.? ?a\.?|néant|sin oferta|n\.?d\.?"
    r"|no (price|rate)|not (provided|quoted|offered|bid|priced|available)|did not (bid|quote)|n/?q|dnb|regret(ted)?|--+"
    r"|nicht angeboten|pas d'offre|sans offre|non (offerto|quotato)|no cotiza|sem proposta|geen( bod)?"
    r"|brak|ei tarjousta"
)
VOID = re.compile(
    r"\b(withdr[ae]w|cancel|void\b|invalid|reject|disqualif|supersed|too late"
    r"|zur.ckgezogen|storniert|ung.ltig|retir[éa]|ann?ul|ritirat)"
)
ALSO_THE_BID = ("bid", "offer", "gebot", "angebot", "offre", "oferta", "offerta")
"""Headings that can stand for a bid's number as well as its price."""
GOOD_WORDS = frozenset(f"{_GOODS} {_ONE_GOOD} no nr".split())
_COUNTS = (
    "one two three four five six both all pair half double extra another except without but only ein zwei drei vier "
    "ohne un une deux trois quatre sauf dos tres cuatro due tre quattro"
)
COUNT_WORDS = frozenset(_COUNTS.split())
EVERYTHING = re.compile(
    r"(the )?(all|both|every(thing)?|whole|entire|alles?|beide|gesamtpaket|tou(s|t|tes)|les deux|tod[oa]s?|amb[oa]s"
    r"|tutt[ieo]|entramb[ie])( (the|of the|les|los|las|i|gli|le|three|four|\d+))?"
    rf"( ({'|'.join(f'{_GOODS} {_ONE_GOOD}'.split())}|above|of them))?"
)

PIECES = re.compile(r"\s*[;,+|\n]\s*")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_NUMBER_SIGN = re.compile(r"#|\u2116|\b[nN]\.? ?[\u00b0\u00ba]")
_HEADING_CURRENCY = re.compile(rf"(?:\b[ie]n )?(?<![^\W_])({CURRENCY})(?![^\W_])")
_SCALE_WORDS = (
    r"thousands?|millions?|billions?|cents?|pence|mio|mn|bn|tsd|tausend|millionen|milliers|miles|millones|migliaia"
    r"|milioni|[tkm]eur"
)
_SCALED = re.compile(rf"%|000|\b({_SCALE_WORDS})\b|\W[kmt] ?{CURRENCY}?(\W|$)(?<=[)\]\u20ac$])|{CURRENCY}[km]\b", re.I)
SCALE_IN_TEXT = re.compile(rf"\b[ie]n ({_SCALE_WORDS})\b|['\u2019$\u20ac£]000|\b[tk](eur\b|\u20ac)", re.IGNORECASE)
_PER_UNIT = re.compile(
    r"(\b(per|pro|je|par|por) |/ ?)(?!bundle|bid|package|paket)\w|\b(each|unit|unitaire|unitario)\b"
    r"|(einzel|st.ck)preis",
    re.IGNORECASE,
)
_UNIT = re.compile(
    r"\b(?:([kmgt])(?:bps|bits?(?:/s)?|b/s)|([kmgt]wh?|[kmgtp]b|kg|lbs?|hl|ml|m2|m3|[kmg]hz|teu|feu)"
    r"|(t|tons?|tonnes?|tonnen|toneladas|tonnellate))\b"
)
_UNIT_AT_END = re.compile(rf"(?: [ie]n)? {_UNIT.pattern}\W*$")
_ANY_UNIT = re.compile(r"units?|pcs|pieces|st(uc)?k|max(imum)?|total|optional|required|number|")
_LOOSE = {
    Role.BIDDER: {word for tier in _VOCABULARY["bids"][Role.BIDDER][:3] for word in tier.split()}
    | {"who", "bieters", "unternehmens"},
    Role.PRICE: {word for tier in _VOCABULARY["bids"][Role.PRICE][:2] for word in tier.split()}
    | {"pay", "much", "bieten", "combien", "cuanto", "quanto"},
    Role.QUANTITY: {*_QUANTITY.split(), "many"},
    Role.BUNDLE: {*f"{_GOODS} {_ONE_GOOD}".split(), "which", "welche", "quels", "quali", "cuales"},
}


def plain(text: str) -> str:
    """Return the text in small letters, without accents."""
    if not text.isascii():
        text = "".join(each for each in unicodedata.normalize("NFKD", text) if not "\u0300" <= each <= "\u036f")
    return text.casefold()


def key_of(heading: str) -> str:
    """Return the key by which a heading is looked up: "Bid price (EUR)" is "bidprice", and "Bid #" is "bidno"."""
    return _key(heading[:200])


@lru_cache(maxsize=4096)
def _key(heading: str) -> str:
    heading = _NUMBER_SIGN.sub(" no ", heading)
    return re.sub(r"[\W_]+", "", _UNIT_AT_END.sub("", plain(_bare(heading)))) or re.sub(r"\W+", "", plain(heading))


def _bare(text: str) -> str:
    return without_currency(_BRACKETS.sub("", text))


def without_currency(text: str) -> str:
    return _HEADING_CURRENCY.sub("", text)


def is_known(key: str) -> bool:
    return any(key in meanings for meanings in MEANINGS.values())


def count_headings(cells: Sequence[Cell]) -> int:
    keys = {key_of(cell) for cell in set(cells) if isinstance(cell, str)}
    return sum(map(is_known, keys))


def hinted_roles(heading: str) -> set[Role]:
    """The roles that single words of a long heading suggest, as in "What is your total bid?"."""
    words = set(re.findall(r"\w+", plain(_bare(heading[:300]))))
    if len(words) < 2 or any(PARTICULARS.fullmatch(word) or NOTES.fullmatch(word) for word in words):
        return set()
    roles = {role for role, hints in _LOOSE.items() if not words.isdisjoint(hints)}
    return roles - {Role.PRICE} if words & {*f"{_RESERVE} {_CEILING} reference".split()} else roles


def good_in(heading: str) -> str:
    """Return the good that a heading names. A web form puts it in square brackets after the question."""
    question, bracket, good = heading.partition("? [")
    return good[:-1] if question and bracket and good.endswith("]") else heading


def names_stock(keys: Iterable[str]) -> bool:
    """Whether one of these keys can only head a supply or a reserve."""
    return any(MEANINGS["goods"].get(key) in ((Role.SUPPLY, 0), (Role.RESERVE, 0)) for key in keys)


def names_one_good(heading: str) -> bool:
    return key_of(heading) not in _GOODS.split()


def _label(cell: Cell) -> str:
    if not isinstance(cell, str) or not _TOTAL_STEM.search(cell.lower()):
        return ""
    return " ".join(re.findall(r"[\w-]+", plain(_bare(cell[:200]))))


def says_total(cell: Cell) -> bool:
    """Whether a label means a total and nothing else, as "Total (EUR)" does and "Total Logistics" does not."""
    return bool(_TOTAL_LABEL.fullmatch(_label(cell)))


def mentions_total(cell: Cell) -> bool:
    return bool(_TOTAL_WORD.search(_label(cell)))


def currency_in(heading: str) -> str | None:
    found = _HEADING_CURRENCY.search(heading)
    return found[1] if found else None


def is_scaled(heading: str) -> bool:
    return bool(_SCALED.search(heading))


def is_per_unit(heading: str) -> bool:
    return bool(_PER_UNIT.search(heading))


class Unit(NamedTuple):
    name: str
    """Empty if the heading gives none."""
    sure: bool
    """Otherwise it is just what stands in brackets."""
    scaled: bool


def unit_in(heading: str) -> Unit:
    text = plain(heading[:200])
    scaled = bool(re.search(rf"000|\b({_SCALE_WORDS})\b", text))
    if unit := _UNIT.search(text):
        return Unit(f"{unit[1]}bit/s" if unit[1] else unit[2] or "t", True, scaled)
    bracket = _BRACKETS.search(text) or re.search(r" [ie]n (\w+)$", text)
    name = bracket[1].strip(" .") if bracket else ""
    return Unit("" if _ANY_UNIT.fullmatch(name) else name.removesuffix("s"), False, scaled)


def is_no_offer(cell: Cell) -> bool:
    return cell in NOTHING or (isinstance(cell, str) and bool(NO_BID.fullmatch(cell.casefold())))


def role_of_label(cell: Cell) -> Role | None:
    """Return the role that a row's first cell names, in a sheet where each column is a bid."""
    meaning = MEANINGS["bids"].get(key_of(text_of(cell)))
    return meaning.role if meaning else None

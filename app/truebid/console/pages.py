"""Renders pages. Every page has a strict content policy, and every refusal becomes a page."""

import re
import secrets
from base64 import b64encode
from collections.abc import Callable, Coroutine
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, RedirectResponse
from fastapi.routing import APIRoute
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from truebid.console import award_form, reading_form, sessions, words
from truebid.console.procedure_panel import ProcedurePanel
from truebid.domain import event_words
from truebid.domain.award_words import conditions_in_words, rules_in_words, volume_in_words
from truebid.domain.events import EventType
from truebid.domain.money import for_people
from truebid.domain.offers import offers_of
from truebid.domain.outcomes import times_awarded
from truebid.domain.record import certified_share, is_best
from truebid.domain.rules import can_fall_back, promise, traits_of
from truebid.domain.sealing.keys import fingerprint
from truebid.domain.values import counted, from_microseconds
from truebid.formats.sheets.model import LAYOUTS
from truebid.refusals import Invalid, Refusal, StillKept
from truebid.store.auctions import AuctionRow
from truebid.web.services import context_of
from truebid.web.statuses import headers_of, status_of

STATIC = Path(__file__).with_name("static")
ROWS, ROWS_PRINTED = 25, 2000

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Opener-Policy": "same-origin",
}
_HEADINGS = {
    403: "That is not allowed",
    404: "Nothing is here",
    409: "The auction has moved on",
    503: "Please try again",
}


class Pager(NamedTuple):
    number: int
    size: int
    total: int

    @classmethod
    def at(cls, text: str | None, size: int, total: int = 2**31) -> "Pager":
        """Read a page's number. Other text means the first page, and a number past the end means the last."""
        number = int(text) if text and text.isascii() and text.isdigit() and len(text) < 8 else 1
        return cls(max(1, min(number, -(-total // size))), size, total)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def end(self) -> int:
        return min(self.offset + self.size, self.total)


def rows_of(request: Request) -> int:
    """How many rows a table shows at once. `?rows=all` is for printing."""
    return ROWS_PRINTED if request.query_params.get("rows") == "all" else ROWS


def _percent(part: str | int, whole: str | int) -> str:
    """Return the length of a bar in a chart."""
    return f"{100 * Decimal(part) / Decimal(whole):.2f}%" if Decimal(whole) else "0%"


def _share(part: int, whole: int) -> str:
    """Write a share for people to read. Only all is 100%, and only nothing is 0%."""
    percent = round(100 * part / whole)
    return "under 1%" if part and not percent else "over 99%" if percent == 100 and part < whole else f"{percent}%"


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_TEMPLATES.filters |= {
    "money": for_people,
    "number": "{:,}".format,
    "counted": counted,
    "fingerprint": fingerprint,
    "instant": from_microseconds,
    "event_in_words": event_words.in_words,
    "percent_of": _percent,
    "certified_share": certified_share,
    "is_best": is_best,
    "base64": lambda data: b64encode(data if isinstance(data, bytes) else data.encode()).decode(),
    "share_of": _share,
    "offers": offers_of,
    "times_awarded": times_awarded,
    "volume": volume_in_words,
    "spans": reading_form.spans,
    "remark": words.remark,
    "reason": words.reason,
}
_TEMPLATES.globals |= {
    "words": words,
    "event_types": list(EventType),
    "promise": promise,
    "traits_of": traits_of,
    "can_fall_back": can_fall_back,
    "award_form": award_form,
    "conditions_in_words": conditions_in_words,
    "layouts": LAYOUTS,
    "most_columns": reading_form.MOST_COLUMNS,
    "new_key": lambda: secrets.token_hex(16),
}


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    def link(**changes: object) -> str:
        """Return the address of this page, with some of its query changed."""
        query = {name: value for name, value in (dict(request.query_params) | changes).items() if value}
        return f"?{urlencode(query)}"

    common = {
        "say": words.vocabulary(values.get("terms")),
        "csrf": sessions.form_token(request),
        **sessions.access_values(request),
        "sends_mail": context_of(request).settings.sends_mail,
        "posted": request.method == "POST",
        "query": request.query_params,
        "link": link,
        "award_sentences": lambda: rules_in_words(context_of(request).catalog(values["auction"]).terms),
        "typed": {},
        "errors": {},
    }
    response = HTMLResponse(_TEMPLATES.get_template(template).render(common | values), status, _HEADERS)
    if secret := request.scope.get("truebid.new_browser"):
        sessions.set_cookie(request, response, sessions.BROWSER, secret)
    return response


def auction_page(request: Request, auction: AuctionRow, template: str, status: int = 200, **values: Any) -> Response:
    """Render a page about one auction, with its terms. It may read the database, so call it from a thread."""
    terms = context_of(request).catalog(auction).fixed_terms
    return render(
        request, template, status, auction=auction, terms=terms, procedure=ProcedurePanel(request, auction), **values
    )


def go_to(path: str) -> Response:
    return RedirectResponse(path, 303)


def refusal_page(request: Request, refusal: Refusal) -> Response:
    if isinstance(refusal, sessions.SignedOut):
        return go_to(refusal.address)
    status = status_of(refusal)
    within = re.match("/bid/[0-9a-f]+|/auctions/[0-9a-f]+(?=/)", request.scope["path"])
    home = within[0] if within else "/"
    heading = (
        "It cannot be erased yet" if isinstance(refusal, StillKept) else _HEADINGS.get(status, "That did not work")
    )
    response = render(request, "refusal.html", status, heading=heading, refusal=refusal, home=home)
    response.headers.update(headers_of(refusal))
    return response


class _PageRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_as_page(request: Request) -> Response:
            try:
                return await handle(request)
            except RequestValidationError:
                return refusal_page(request, Invalid("This address is not one that the console made."))
            except Refusal as refusal:
                return refusal_page(request, refusal)

        return handle_as_page


def page_router(prefix: str = "") -> APIRouter:
    return APIRouter(prefix=prefix, route_class=_PageRoute, include_in_schema=False)

"""The page on which anybody can check a notice or a record, and get the verifier."""

from anyio.to_thread import run_sync
from fastapi import Request, Response

from truebid import deadlines
from truebid.console.pages import page_router, render
from truebid.console.sessions import require_own_form
from truebid.console.verdicts import verdict_of
from truebid.limits import MEGABYTE
from truebid.processes import checking
from truebid.processes.offload import Turns
from truebid.refusals import Invalid, TooLarge, Unavailable
from truebid.service.accounts.signing_keys import public_keys
from truebid.web.access import public
from truebid.web.bodies import read_form
from truebid.web.services import context_of
from truebid.web.statuses import status_of

router = page_router()

_TURNS = Turns(2, "other people's files")  # the page needs no token, so it gets little of the server


@router.get("/verify")
@public
async def verify_page(request: Request) -> Response:
    return _page(request)


@router.post("/verify")
@public
async def verify(request: Request) -> Response:
    try:
        async with _TURNS.take():
            fields, files = await read_form(request, checking.MOST_BYTES)
            require_own_form(request, fields)
            if "file" not in files:
                raise Invalid("Choose a file.")
            keys, record = await run_sync(public_keys, context_of(request)), files.get("record")
            deadlines.postpone(checking.MOST_SECONDS)
            checked = await checking.check(files["file"].data, record.data if record else None, keys)
    except (Invalid, TooLarge, Unavailable) as refusal:
        return _page(request, status_of(refusal), errors={"file": refusal.reason})
    verdict = await run_sync(verdict_of, checked, files["file"].data)
    return _page(request, verdict=verdict, name=files["file"].name)


@router.get("/verifier.pyz")
@public
def download_verifier() -> Response:
    headers = {"Content-Disposition": 'attachment; filename="verifier.pyz"'}
    return Response(checking.verifier_archive(), headers=headers, media_type="application/zip")


def _page(request: Request, status: int = 200, **values: object) -> Response:
    limits = {"megabytes": checking.MOST_BYTES // MEGABYTE, "seconds": checking.MOST_SECONDS}
    return render(request, "verify.html", status, **limits, **values)

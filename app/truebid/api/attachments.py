"""Routes for an auction's documents."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from truebid import documents
from truebid.api.callers import OwnedAuction, TheContext, VisibleAuction
from truebid.api.responses import answer, file_of, problems
from truebid.domain.procedure import MAX_DOCUMENT_BYTES
from truebid.refusals import Invalid
from truebid.service.procedure import attachments
from truebid.web import procedure
from truebid.web.bodies import File, is_multipart, read_body, read_form

router = APIRouter(prefix="/v1/auctions/{auction_id}/documents", tags=["Documents"], responses=problems(403, 404))

_BINARY = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "required": ["file"], "properties": {"file": _BINARY}}
_FILE_BODY = {
    "requestBody": {
        "required": True,
        "content": {procedure.OCTETS: {"schema": _BINARY}, "multipart/form-data": {"schema": _FORM}},
    }
}


@router.post(
    "",
    status_code=201,
    response_model=documents.Attachment,
    responses=problems(409, 413) | {200: {"model": documents.Attachment, "description": "It was there already."}},
    openapi_extra=_FILE_BODY,
)
async def add_document(
    request: Request,
    context: TheContext,
    auction: OwnedAuction,
    name: Annotated[str | None, Query(description="The file's name. A form's file can bring its own.")] = None,
) -> Response:
    """Adds a file of up to 25 MB. In a draft its hash joins the terms. Later it is an addendum, and all are told."""
    file = await _file(request)
    created, added = await procedure.add_document(context, auction, name or file.name, file.data)
    return answer(added.to_dict(), 201 if created else 200, f"/v1/auctions/{auction.id}/documents/{added.id}")


@router.get("", response_model=documents.Attachments)
def list_documents(context: TheContext, auction: VisibleAuction) -> Response:
    """Oldest first."""
    return answer(documents.Attachments(items=attachments.listed(context, auction), next=None).to_dict())


@router.get("/{document_id}", response_class=Response, responses=file_of(procedure.OCTETS))
def download_document(context: TheContext, auction: VisibleAuction, document_id: str) -> Response:
    return procedure.document_download(context, auction, document_id)


@router.delete("/{document_id}", status_code=204, responses=problems(409))
async def remove_document(context: TheContext, auction: OwnedAuction, document_id: str) -> Response:
    """Removes a document from a draft."""
    await procedure.remove_document(context, auction, document_id)
    return Response(status_code=204)


async def _file(request: Request) -> File:
    if not is_multipart(request):
        return File("", await read_body(request, MAX_DOCUMENT_BYTES))
    fields, files = await read_form(request, procedure.DOCUMENT_FORM_BYTES)
    if fields or files.keys() != {"file"}:
        raise Invalid("A form takes one part, the file `file`. Another name for it goes in the query.")
    return files["file"]

"""Turns a failed answer into the refusal that the server raised."""

from collections.abc import Sequence

import httpx
from pydantic import ValidationError

from truebid.documents.problems import ClientError, Fault, Problem, refusals_by_code
from truebid.refusals import RateLimited, Refusal, Unavailable

GATEWAY_FAILURES = (502, 503, 504)


class UnexpectedAnswer(ClientError):
    """The answer is not one of Truebid's."""

    code = "unexpected_answer"


class ReceiptMismatch(ClientError):
    """The server accepted a bid, but its receipt does not bind that bid to the auction's terms."""

    code = "receipt_mismatch"


def refusal_in(response: httpx.Response) -> Refusal:
    try:
        problem = Problem.model_validate_json(response.content)
    except ValidationError:  # as from a proxy
        kinds = {429: RateLimited, **dict.fromkeys(GATEWAY_FAILURES, Unavailable)}
        refusal = kinds.get(response.status_code, UnexpectedAnswer)(f"The server answered {response.status_code}.")
    else:
        first, *others = problem.errors or [Fault(code=problem.code, place="", detail=problem.detail)]
        rest = [_refusal(fault.code, fault.detail, fault.place) for fault in others]
        refusal = _refusal(problem.code, first.detail, first.place, rest)
    refusal.status, refusal.request_id = response.status_code, response.headers.get("x-request-id")
    if (seconds := response.headers.get("retry-after", "")).isdecimal():
        refusal.retry_after = float(seconds)
    return refusal


def _refusal(code: str, reason: str, place: str, others: Sequence[Refusal] = ()) -> Refusal:
    """A code that has no class here, as from a newer server, comes as a plain Refusal."""
    refusal = refusals_by_code().get(code, Refusal)(reason, place, others)
    refusal.code = code
    return refusal

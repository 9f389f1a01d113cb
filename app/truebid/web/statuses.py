"""The table from refusals to HTTP statuses."""

from math import ceil

from truebid.refusals import Refusal

STATUSES = {
    "unauthorized": 401,
    "forbidden": 403,
    "bidder_removed": 403,
    "not_admitted": 403,
    "not_found": 404,
    "envelope_void": 404,
    "not_open": 409,
    "not_draft": 409,
    "terms_changed": 409,
    "auction_closed": 409,
    "not_closed": 409,
    "name_taken": 409,
    "last_owner": 409,
    "already_decided": 409,
    "still_kept": 409,
    "too_large": 413,
    "rate_limited": 429,
    "unavailable": 503,
}


def status_of(refusal: Refusal) -> int:
    return STATUSES.get(refusal.code, 422)


def headers_of(refusal: Refusal) -> dict[str, str]:
    return {} if refusal.retry_after is None else {"Retry-After": str(ceil(refusal.retry_after))}

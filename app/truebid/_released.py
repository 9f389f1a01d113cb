"""The names that release 0.1 had under `app`, and where each is now. `_truebid_as_app` brings imports here."""

import sys
import warnings
from importlib import import_module, util
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

MOVED = {
    "api.documents": "documents",
    "api.documents:AUCTION_FILE_BODY": "api.requests:AUCTION_FILE_BODY",
    "api.documents:BIDS_FILE_BODY": "api.requests:BIDS_FILE_BODY",
    "api.documents:BID_BODY": "api.requests:BID_BODY",
    "api.documents:DEADLINE_BODY": "api.requests:DEADLINE_BODY",
    "api.documents:Deadline": "api.requests:Deadline",
    "api.documents:GoodsBid": "api.requests:GoodsBid",
    "api.documents:NAMES_BODY": "api.requests:NAMES_BODY",
    "api.documents:NetworkBid": "api.requests:NetworkBid",
    "api.documents:TERMS_BODY": "api.requests:TERMS_BODY",
    "api.documents:extra_schemas": "api.openapi:extra_schemas",
    "api.express": "api.bid_fast_path",
    "api.express:Express": "api.bid_fast_path:BidFastPath",
    "console.bidding:browse_goods": "console.bidding:change_form",
    "console.creating:form_page": "console.creating:new_page",
    "console.creating:upload": "console.importing:upload",
    "console.creating:upload_page": "console.importing:upload_page",
    "console.forms:bid_from": "console.released_forms:bid_from",
    "console.forms:chosen_goods": "console.released_forms:chosen_goods",
    "console.forms:deadline": "console.released_forms:deadline",
    "console.forms:row_count": "console.terms_form:row_count",
    "console.forms:terms_from": "console.released_forms:terms_from",
    "console.forms:typed_from": "console.released_forms:typed_from",
    "console.running:auction_page": "console.running:home_page",
    "console.running:bidders_page": "console.inviting:bidders_page",
    "console.running:confirmation_page": "console.running:closing_page",
    "console.running:invite": "console.inviting:invite",
    "console.running:make_new_link": "console.inviting:make_new_link",
    "console.running:new_link_page": "console.inviting:new_link_page",
    "console.wares": "console.resources",
    "console.wares:Wares": "console.resources:Resources",
    "console.wares:page_of_wares": "console.resources:page_of_resources",
    "console.wares:ware": "console.resources:resource_row",
    "console.wares:wares_view": "console.resources:resources_view",
    "console.words:for_the_form": "console.words:remark",
    "formats.catalog": "domain.catalog",
    "formats.drafts": "formats.parsed",
    "formats.drafts:Draft": "formats.parsed:ParsedFile",
    "formats.drafts:TermsDraft": "formats.parsed:ParsedTerms",
    "formats.money": "domain.money",
    "formats.outcomes": "domain.outcomes",
    "formats.receipts": "domain.receipts",
    "formats.receipts:SealedBid": "domain.receipts:PlacedBid",
    "formats.receipts:Sealer": "domain.receipts:ReceiptIssuer",
    "formats.record": "domain.record",
    "formats.sheets.headers:Shape": "formats.sheets.shapes:Shape",
    "formats.sheets.headers:names_one_good": "formats.sheets.vocabulary:names_one_good",
    "formats.sheets.layouts:RowPerGood": "formats.sheets.gathering:RowPerGood",
    "formats.sheets.layouts:layout_of": "formats.sheets.reader:layout_of",
    "formats.sheets.layouts:no_bundle_column": "formats.sheets.good_columns:no_bundle_column",
    "formats.spreadsheets": "formats.export",
    "formats.spreadsheets:Value": "formats.result_tables:Value",
    "formats.strict_json": "domain.strict_json",
    "formats.terms": "domain.terms",
    "formats.values": "domain.values",
    "mechanism.goods.sizes:LongSizes": "mechanism.goods.long_sizes:LongSizes",
    "service.access:Gate": "service.access:Authenticator",
    "service.aside": "processes.offload",
    "service.auctions:Auction": "store.auctions:AuctionRow",
    "service.auctions:Status": "domain.lifecycle:Status",
    "service.auctions:locked": "service.transitions:locked",
    "service.bidding:Desk": "service.bidding:BidWriter",
    "service.child": "processes.child",
    "service.context:Sale": "service.context:CachedTerms",
    "service.embedded": "processes.embedded",
    "service.offline": "offline",
    "service.repeats": "service.idempotency",
    "service.worker": "processes.worker",
    "store.answers": "store.idempotency",
    "store.auctions:Auction": "store.auctions:AuctionRow",
    "store.auctions:STAGING": "domain.lifecycle:Hidden.STAGING",
    "store.bids:all_standing": "store.columns:all_standing",
    "store.leftovers": "store.cleanup",
    "verifier.command:main": "verifier.main:main",
}
"""A module, or a name after its colon. Whatever is not listed has the same place under `truebid`."""


def find_spec(name: str) -> ModuleSpec | None:
    if name != "app" and not _is_ours(sys.modules.get("app")):
        return None
    try:
        spec = util.find_spec(_present(name.partition(".")[2]))
    except ModuleNotFoundError:
        return None
    if spec and name.endswith(".__main__"):  # `python -m` runs the code itself
        return util.spec_from_file_location(name, spec.origin)
    return spec and ModuleSpec(name, _Loader(), is_package=spec.submodule_search_locations is not None)


def _is_ours(package: ModuleType | None) -> bool:
    """In a clone, Python takes the source root `app/` for a namespace package."""
    source_root = Path(__file__).resolve().parent.parent
    folders = {Path(folder).resolve() for folder in getattr(package, "__path__", ())}
    return isinstance(getattr(package, "__loader__", None), _Loader) or folders == {source_root}


def _present(old: str) -> str:
    return f"truebid.{MOVED.get(old, old)}".removesuffix(".")


class _Loader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        present = import_module(_present(old))

        def look_up(name: str) -> Any:
            if name == "__all__":
                renamed = [each.partition(":")[2] for each in MOVED if each.startswith(f"{old}:")]
                return [each for each in vars(present) if not each.startswith("_")] + renamed
            if f"{old}:{name}" in MOVED:
                return resolve_name(_present(f"{old}:{name}"))
            if hasattr(present, "__path__") and not name.startswith("_") and find_spec(f"{module.__name__}.{name}"):
                return import_module(f"{module.__name__}.{name}")
            return getattr(present, name)

        vars(module).update(__getattr__=look_up, __doc__=present.__doc__)
        warnings.warn(f"{module.__name__} is now {present.__name__}.", DeprecationWarning, stacklevel=2)

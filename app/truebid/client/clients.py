"""The two clients. `Client` runs the routes of `AsyncClient` on a wire that blocks."""

from collections.abc import AsyncGenerator, Callable, Coroutine, Generator
from functools import wraps
from typing import Any, Concatenate, ParamSpec, Self, TypeVar

import httpx

from truebid.client.routes import Routes
from truebid.client.transports import AsyncWire, BlockingWire, finish
from truebid.documents import NewApplication, NewMember, Registration, Token
from truebid.refusals import Invalid

P = ParamSpec("P")
T = TypeVar("T")
TokenHolder = str | Token | Registration | NewMember | NewApplication
"""A token, or the answer that handed it out."""


class AsyncClient(Routes):
    """As `Client`, with methods to await, and lists for `async for`."""

    def __init__(
        self,
        url: str,
        token: str | None = None,
        *,
        transport: httpx.AsyncBaseTransport | None = None,
        http: httpx.AsyncClient | None = None,
        timeout: float = 60,
        retries: int = 6,
    ) -> None:
        self._http, self._borrowed = http or httpx.AsyncClient(transport=transport, timeout=timeout), http is not None
        super().__init__(AsyncWire(self._http), url, token, retries)

    def with_token(self, token: TokenHolder) -> "AsyncClient":
        """A client for somebody else, on this one's connections."""
        return AsyncClient(self.url, _text_of(token), http=self._http, retries=self.retries)

    async def aclose(self) -> None:
        if not self._borrowed:
            await self._http.aclose()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()


def _blocking(
    route: Callable[Concatenate[Routes, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate["Client", P], T]:
    @wraps(route)
    def call(client: "Client", /, *args: P.args, **kwargs: P.kwargs) -> T:
        return finish(route(client._routes, *args, **kwargs))

    return call


def _iterating(
    route: Callable[Concatenate[Routes, P], AsyncGenerator[T, None]],
) -> Callable[Concatenate["Client", P], Generator[T, None, None]]:
    @wraps(route)
    def call(client: "Client", /, *args: P.args, **kwargs: P.kwargs) -> Generator[T, None, None]:
        items = route(client._routes, *args, **kwargs)
        try:
            while True:
                yield finish(anext(items))
        except StopAsyncIteration:
            return
        finally:
            finish(items.aclose())

    return call


class Client:
    """Calls a server as the auctioneer or the bidder whose token it has. A refusal is raised as a `Refusal`.

    A request that gets no answer, or is told to wait, is sent again up to `retries` times, and takes effect once.
    Give a `transport` to send requests elsewhere, or as `http` a client of your own, which is then yours to close.
    """

    def __init__(
        self,
        url: str,
        token: str | None = None,
        *,
        transport: httpx.BaseTransport | None = None,
        http: httpx.Client | None = None,
        timeout: float = 60,
        retries: int = 6,
    ) -> None:
        self._http, self._borrowed = http or httpx.Client(transport=transport, timeout=timeout), http is not None
        self._routes = Routes(BlockingWire(self._http), url, token, retries)

    @property
    def url(self) -> str:
        return self._routes.url

    @property
    def token(self) -> str | None:
        return self._routes.token

    def with_token(self, token: TokenHolder) -> "Client":
        """A client for somebody else, on this one's connections."""
        return Client(self.url, _text_of(token), http=self._http, retries=self._routes.retries)

    def close(self) -> None:
        if not self._borrowed:
            self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    create_auction = _blocking(Routes.create_auction)
    list_auctions = _iterating(Routes.list_auctions)
    read_auction = _blocking(Routes.read_auction)
    edit_auction = _blocking(Routes.edit_auction)
    open_auction = _blocking(Routes.open_auction)
    copy_auction = _blocking(Routes.copy_auction)
    set_deadline = _blocking(Routes.set_deadline)
    close_auction = _blocking(Routes.close_auction)
    wait_for_close = _blocking(Routes.wait_for_close)
    cancel_auction = _blocking(Routes.cancel_auction)
    erase_auction = _blocking(Routes.erase_auction)
    import_auction = _blocking(Routes.import_auction)
    preview_auction = _blocking(Routes.preview_auction)
    import_bids = _blocking(Routes.import_bids)
    preview_bids = _blocking(Routes.preview_bids)
    read_import_progress = _blocking(Routes.read_import_progress)
    read_result = _blocking(Routes.read_result)
    read_award = _blocking(Routes.read_award)
    read_certificate = _blocking(Routes.read_certificate)
    list_outcomes = _iterating(Routes.list_outcomes)
    read_own_outcome = _blocking(Routes.read_own_outcome)
    download_record = _blocking(Routes.download_record)
    download_csv = _blocking(Routes.download_csv)
    download_workbook = _blocking(Routes.download_workbook)
    download_award_sheet = _blocking(Routes.download_award_sheet)
    download_own_award_sheet = _blocking(Routes.download_own_award_sheet)
    download_winners_sheet = _blocking(Routes.download_winners_sheet)

    register_bidders = _blocking(Routes.register_bidders)
    list_bidders = _iterating(Routes.list_bidders)
    read_own_bidder = _blocking(Routes.read_own_bidder)
    correct_bidder = _blocking(Routes.correct_bidder)
    remove_bidder = _blocking(Routes.remove_bidder)
    replace_token = _blocking(Routes.replace_token)
    swap_token = _blocking(Routes.swap_token)
    place_bid = _blocking(Routes.place_bid)
    read_bid = _blocking(Routes.read_bid)
    withdraw_bid = _blocking(Routes.withdraw_bid)
    download_bid_sheet = _blocking(Routes.download_bid_sheet)
    read_bid_sheet = _blocking(Routes.read_bid_sheet)
    place_bid_sheet = _blocking(Routes.place_bid_sheet)

    create_scenario = _blocking(Routes.create_scenario)
    suggest_scenarios = _blocking(Routes.suggest_scenarios)
    read_scenario = _blocking(Routes.read_scenario)
    wait_for_scenario = _blocking(Routes.wait_for_scenario)
    remove_scenario = _blocking(Routes.remove_scenario)
    read_comparison = _blocking(Routes.read_comparison)
    download_comparison = _blocking(Routes.download_comparison)
    end_bidding = _blocking(Routes.end_bidding)
    read_keyholders = _blocking(Routes.read_keyholders)
    read_envelopes = _blocking(Routes.read_envelopes)
    add_release = _blocking(Routes.add_release)

    list_events = _iterating(Routes.list_events)
    stream_events = _iterating(Routes.stream_events)
    wait_for_event = _blocking(Routes.wait_for_event)
    create_webhook = _blocking(Routes.create_webhook)
    list_webhooks = _iterating(Routes.list_webhooks)
    read_webhook = _blocking(Routes.read_webhook)
    remove_webhook = _blocking(Routes.remove_webhook)
    try_webhook = _blocking(Routes.try_webhook)
    list_deliveries = _iterating(Routes.list_deliveries)
    rotate_webhook_secret = _blocking(Routes.rotate_webhook_secret)
    retry_delivery = _blocking(Routes.retry_delivery)
    retry_deliveries = _blocking(Routes.retry_deliveries)
    mail_invitation = _blocking(Routes.mail_invitation)
    read_mail = _blocking(Routes.read_mail)
    retry_mail = _blocking(Routes.retry_mail)
    read_own_notice = _blocking(Routes.read_own_notice)
    read_notice = _blocking(Routes.read_notice)
    read_signed_receipt = _blocking(Routes.read_signed_receipt)
    read_public_keys = _blocking(Routes.read_public_keys)

    add_member = _blocking(Routes.add_member)
    list_members = _iterating(Routes.list_members)
    read_own_member = _blocking(Routes.read_own_member)
    read_member = _blocking(Routes.read_member)
    change_member = _blocking(Routes.change_member)
    replace_member_token = _blocking(Routes.replace_member_token)
    remove_member = _blocking(Routes.remove_member)
    read_organisation = _blocking(Routes.read_organisation)
    set_keeping_period = _blocking(Routes.set_keeping_period)
    download_history_csv = _blocking(Routes.download_history_csv)
    download_history_workbook = _blocking(Routes.download_history_workbook)

    read_open_call = _blocking(Routes.read_open_call)
    download_public_document = _blocking(Routes.download_public_document)
    apply = _blocking(Routes.apply)
    read_own_application = _blocking(Routes.read_own_application)
    list_applications = _iterating(Routes.list_applications)
    admit_application = _blocking(Routes.admit_application)
    reject_application = _blocking(Routes.reject_application)
    dismiss_applications = _blocking(Routes.dismiss_applications)
    ask_question = _blocking(Routes.ask_question)
    list_questions = _iterating(Routes.list_questions)
    answer_question = _blocking(Routes.answer_question)
    post_announcement = _blocking(Routes.post_announcement)
    list_announcements = _iterating(Routes.list_announcements)
    add_document = _blocking(Routes.add_document)
    list_documents = _iterating(Routes.list_documents)
    download_document = _blocking(Routes.download_document)
    remove_document = _blocking(Routes.remove_document)

    check_health = _blocking(Routes.check_health)
    check_readiness = _blocking(Routes.check_readiness)
    read_metrics = _blocking(Routes.read_metrics)


def _text_of(token: TokenHolder) -> str:
    if text := token if isinstance(token, str) else token.token:
        return text
    raise Invalid("There is no token here. A bidder that is invited by mail gets its own there.", "token")

"""Signing in through an OpenID Connect provider, which is oidc-provider-mock on loopback."""

import re
import secrets
from base64 import urlsafe_b64encode
from hashlib import sha256
from threading import Thread
from types import SimpleNamespace

import flask
import httpx
import oidc_provider_mock
import pytest
from werkzeug.serving import make_server

from tests.console.steps import press, says
from tests.crowd import query
from tests.organisations.parties import Organisation
from tests.rig import Server
from truebid.refusals import Invalid
from truebid.settings import load_settings

pytestmark = pytest.mark.filterwarnings("ignore::authlib.deprecate.AuthlibDeprecationWarning")  # the provider's own


@pytest.fixture(scope="module")
def provider():
    """It keeps the fields of each request, and `spoil` can change its answers' JSON by their path."""
    app, state = oidc_provider_mock.app(require_nonce=True), SimpleNamespace(fields={}, spoil={})

    @app.after_request
    def watch(response):
        state.fields[flask.request.path] = flask.request.values.to_dict()
        if spoil := state.spoil.get(flask.request.path):
            response.data = flask.json.dumps(spoil(response.json))
        return response

    server = make_server("127.0.0.1", 0, app, threaded=True)
    state.url = f"http://127.0.0.1:{server.server_port}"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield state
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="module")
def site(provider, new_database):
    settings = {"oidc_issuer": provider.url, "oidc_client_id": "truebid", "oidc_client_secret": "of the client"}
    server = Server(new_database("sqlite"), "--no-worker", **settings)
    server.environment.pop("AUTHLIB_INSECURE_TRANSPORT")
    with server:
        yield server
        assert '"level": "error"' not in server.log and "@" not in server.log and "tb_" not in server.log


def account(provider, **claims):
    """Returns the address of a new account at the provider, which is also its name there."""
    email = f"Clerk.{secrets.token_hex(4)}@Mill.example"
    claims = {"email": email, "email_verified": True} | claims
    httpx.put(f"{provider.url}/users/{email}", json=claims, trust_env=False).raise_for_status()
    return email


class Browser(httpx.Client):
    def __init__(self, site):
        super().__init__(base_url=site.url, trust_env=False, timeout=60)

    def callback_for(self, email):
        return self.post(self.get("/sign-in/provider").headers["location"], data={"sub": email}).headers["location"]

    def sign_in(self, email):
        return self.get(self.callback_for(email))

    @property
    def signed_in(self):
        return self.get("/auctions").status_code == 200


def test_a_member_signs_in_at_the_provider_with_pkce_and_signing_out_ends_that(site, provider, browser, look):
    firm, email = Organisation(site), account(provider)
    firm.add("Clerk", "manager", email=email.lower())
    with browser.new_context(base_url=site.url) as context:
        context.route(lambda url: not url.startswith((site.url, provider.url)), lambda route: route.abort())
        page = context.new_page()
        page.goto("/")
        press(page, "Sign in with your work account")
        press(page, "Deny")
        says(page, "The sign-in was cancelled")
        look(page, "provider-refused")
        press(page, "Sign in with your work account")
        page.get_by_placeholder("sub").fill(email)
        press(page, "Authorize")
        page.wait_for_url("/auctions")
        assert page.get_by_role("navigation", name="Account").get_by_role("link", name="Clerk").is_visible()

        asked, exchanged = provider.fields["/oauth2/authorize"], provider.fields["/oauth2/token"]
        challenge = urlsafe_b64encode(sha256(exchanged["code_verifier"].encode()).digest()).rstrip(b"=").decode()
        assert (asked["response_type"], asked["code_challenge_method"]) == ("code", "S256")
        assert asked["code_challenge"] == challenge
        session = {"token": next(each["value"] for each in context.cookies() if each["name"] == "truebid_auctioneer")}
        firm.call("GET", "/auctions", by=session, expect=200)
        press(page, "Sign out")
        says(page, "Sign in with your work account")
        firm.call("GET", "/auctions", by=session, expect=401)


@pytest.mark.parametrize("claims", [{"email_verified": False}, {"email_verified": None}, {"email": "x@other.example"}])
def test_only_a_members_verified_address_gets_in(site, provider, claims):
    email = account(provider, **claims)
    Organisation(site).add("Clerk", "owner", email=email)
    with Browser(site) as visitor:
        assert visitor.sign_in(email).status_code == 403 and not visitor.signed_in


@pytest.mark.parametrize("ending", ["removal", "new token", "new address", "time"])
def test_a_sign_in_ends_with(site, provider, ending):
    firm, email = Organisation(site), account(provider)
    path = f"/members/{firm.add('Clerk', 'viewer', email=email)['id']}"
    with Browser(site) as visitor:
        visitor.sign_in(email)
        firm.call("PATCH", path, {"name": "Renamed"}, expect=200)
        assert visitor.signed_in
        if ending == "time":
            query(site.database_url, "UPDATE auctioneer_tokens SET expires_at = expires_at - 12 * 3600 * 1000000")
        else:
            requests = {"removal": ("DELETE", path), "new token": ("POST", f"{path}/token")}
            firm.call(*requests.get(ending, ("PATCH", path, {"email": None})))
        assert not visitor.signed_in
        assert (visitor.sign_in(email).status_code == 303) == (ending in ("new token", "time"))


def test_a_sign_in_is_finished_once_and_only_by_the_browser_that_began_it(site, provider):
    email = account(provider)
    Organisation(site).add("Clerk", "viewer", email=email)
    with Browser(site) as visitor, Browser(site) as other:
        callback = visitor.callback_for(email)
        assert other.get(callback).status_code == 403
        other.get("/sign-in/provider")
        assert other.get(callback).status_code == 403 and not other.signed_in
        attempt = {"Cookie": f"truebid_attempt={visitor.cookies['truebid_attempt']}"}
        assert [visitor.get(callback, headers=attempt).status_code for _ in range(2)] == [303, 403]


def test_an_id_token_that_is_missing_forged_or_meant_for_another_sign_in_is_refused(site, provider):
    email, issued = account(provider), []
    Organisation(site).add("Clerk", "viewer", email=email)

    def status_with(spoil):
        provider.spoil["/oauth2/token"] = spoil
        with Browser(site) as visitor:
            status = visitor.sign_in(email).status_code
        provider.spoil.clear()
        return status

    def unsigned(answer):
        header = urlsafe_b64encode(b'{"alg":"none"}').rstrip(b"=").decode()
        return answer | {"id_token": f"{header}.{answer['id_token'].split('.')[1]}."}

    def wrongly_signed(answer):
        return answer | {"id_token": answer["id_token"].rpartition(".")[0] + "." + issued[0]["id_token"].split(".")[2]}

    assert status_with(lambda answer: issued.append(answer) or answer) == 303
    spoilers = unsigned, wrongly_signed, lambda _: issued[0], lambda answer: {"access_token": answer["access_token"]}
    assert [status_with(spoil) for spoil in (*spoilers, lambda _: [])] == [403] * 5


def test_a_member_of_two_organisations_chooses_one(site, provider):
    firms, email = [Organisation(site) for _ in range(2)], account(provider)
    for firm in firms:
        firm.add("Clerk", "viewer", email=email)
    with Browser(site) as visitor:
        page = visitor.sign_in(email).text
        assert not visitor.signed_in
    tokens = [{"token": token} for token in re.findall('name="token" value="(.*?)"', page)]
    assert [firms[0].call("GET", "/organisation", by=each).json()["name"] for each in tokens] == [f.name for f in firms]


def test_without_a_provider_there_is_no_sign_of_one(any_server):
    assert "work account" not in any_server.http.get("/").text
    assert {any_server.http.get(f"/sign-in/{page}").status_code for page in ("provider", "callback")} == {404}


@pytest.mark.parametrize(
    "settings",
    [{"ISSUER": "https://login.mill.example"}, {"CLIENT_ID": "a"}, {"ISSUER": "http://mill.example", "CLIENT_ID": "a"}],
)
def test_half_a_provider_or_one_without_tls_is_refused_at_the_start(monkeypatch, settings):
    for name, setting in settings.items():
        monkeypatch.setenv(f"TRUEBID_OIDC_{name}", setting)
    with pytest.raises(Invalid, match="TRUEBID_OIDC_ISSUER"):
        load_settings()

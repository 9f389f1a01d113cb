"""Transports that stand between a client and a real server, and watch, lose or change what passes."""

import json
import re

import httpx
from pydantic import BaseModel

from tests.rig import TOKEN
from truebid import Client, documents


class Through(httpx.HTTPTransport):
    """`act(request, send)` answers each request."""

    def __init__(self, act):
        super().__init__()
        self.act, self.requests = act, []

    def handle_request(self, request):
        self.requests.append(request)
        return self.act(request, lambda: super(Through, self).handle_request(request))


def client_of(server, act=lambda _, send: send(), **options):
    transport = Through(act)
    client = Client(server.url, TOKEN, transport=transport, **options)
    client.requests = transport.requests
    return client


def rewriting(change):
    """Passes each JSON answer through `change(request, document)`."""

    def act(request, send):
        response = send()
        if "json" not in response.headers.get("content-type", ""):
            return response
        return httpx.Response(response.status_code, json=change(request, json.loads(response.read())))

    return act


def added_fields(value):
    """Those that came in a document but that its models lack. A proof's are the verifier's business."""
    if isinstance(value, list):
        return [name for each in value for name in added_fields(each)]
    if not isinstance(value, BaseModel) or isinstance(value, documents.Proof):
        return []
    return [*(value.model_extra or ()), *added_fields(list(vars(value).values()))]


class Inspector:
    """Holds each answer to the model that OpenAPI shows for it, to the byte, and notes the operations that it met."""

    def __init__(self, server):
        self.paths, self.met = server.http.get("/openapi.json").json()["paths"], set()
        self.operations = {each["operationId"] for path in self.paths.values() for each in path.values()}

    def __call__(self, request, send):
        response, operation = send(), self._operation_of(request)
        self.met.add(operation["operationId"])
        assert set(request.url.params) <= {each["name"] for each in operation.get("parameters", ())}
        documented, kind = operation["responses"][str(response.status_code)], response.headers.get("content-type", "")
        schema = documented["content"][kind]["schema"] if "json" in kind else {}
        if names := re.findall(r"schemas/(\w+)", json.dumps(schema)):
            written = response.read()
            document = self._model(names, written).model_validate_json(written)
            assert added_fields(document) == []
            compact = json.dumps(document.to_dict(), separators=(",", ":"), ensure_ascii=False).encode()
            assert (document.to_json() if names == ["Record"] else compact) == written
        return response

    def _model(self, names, written):
        if "Envelope" in names and b'"envelope":' in written:
            return documents.Envelope
        return getattr(documents, "SealedBid" if "SealedBid" in names and b'"note":' in written else names[0])

    def _operation_of(self, request):
        for template in sorted(self.paths, key=lambda template: template.count("{")):
            if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", template), request.url.path):
                return self.paths[template][request.method.lower()]
        raise AssertionError(f"OpenAPI lacks {request.url.path}")

"""Completes the OpenAPI document, so that the clients that are generated from it have usable types."""

import json
from functools import cache

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from truebid.api.requests import BODIES
from truebid.documents import Problem
from truebid.domain.strict_json import Document

_REFERENCE = "#/components/schemas/{model}"


def complete_openapi(app: FastAPI) -> None:
    generate = app.openapi

    @cache
    def openapi() -> Document:
        document = generate()
        schemas = document["components"]["schemas"] | extra_schemas()
        schemas |= _share_error_codes(schemas)
        document["components"]["schemas"] = {name: _tidied(schemas[name]) for name in sorted(schemas)}
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def extra_schemas() -> Document:
    """Those that FastAPI does not come across."""
    _, schema = models_json_schema([(model, "validation") for model in BODIES | {Problem}], ref_template=_REFERENCE)
    return dict(schema["$defs"])


def _share_error_codes(schemas: Document) -> Document:
    """One named enum, where each document would have its own."""
    codes = schemas["Fault"]["properties"]["code"]
    for name in ("Fault", "Problem"):
        schemas[name]["properties"]["code"] = {"$ref": _REFERENCE.format(model="ErrorCode")}
    return {"ErrorCode": codes | {"description": "Stable, for programs."}}


def _tidied(schema: Document) -> Document:
    """Generators take a field with a default for required, and a field's title for the name of its type."""
    if schema.get("additionalProperties") is True and "properties" in schema:
        del schema["additionalProperties"]  # allowed anyway, and spelt out it lets any misspelt field type-check
    for field in schema.get("properties", {}).values():
        field.pop("title", None)
        if (default := field.pop("default", None)) is not None:
            field["description"] = f"{field.get('description', '')} By default {json.dumps(default)}.".lstrip()
    return schema

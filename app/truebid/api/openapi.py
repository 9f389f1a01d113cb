"""Completes the OpenAPI document, so that the clients that are generated from it have usable types."""

import json
from functools import cache

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from truebid.api.requests import BODIES
from truebid.documents import Problem
from truebid.domain.strict_json import Document

_REFERENCE = "#/components/schemas/{model}"
_ENUMS = {"code": "ErrorCode", "direction": "Direction", "disclosure": "Disclosure"}
_COUNTED = ("bundle", "sold", "node_sold", "missing")
_QUANTITIES = {"type": "object", "additionalProperties": {"type": "integer"}, "description": "Units by name."}


def complete_openapi(app: FastAPI) -> None:
    generate = app.openapi

    @cache
    def openapi() -> Document:
        document = generate()
        schemas = document["components"]["schemas"] | extra_schemas()
        schemas |= _named_types(schemas)
        document["components"]["schemas"] = {name: _tidied(schemas[name]) for name in sorted(schemas)}
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def extra_schemas() -> Document:
    """Return the schemas of request bodies and problems, which FastAPI does not find by itself."""
    _, schema = models_json_schema([(model, "validation") for model in BODIES | {Problem}], ref_template=_REFERENCE)
    return dict(schema["$defs"])


def _named_types(schemas: Document) -> Document:
    """Make fields of one type refer to one schema, and return those, so that generators make one class of each."""
    named = {"Quantities": _QUANTITIES}
    for schema in schemas.values():
        for name, field in schema.get("properties", {}).items():
            for form in field.get("anyOf", [field]):
                if name in _ENUMS and "enum" in form:
                    named[_ENUMS[name]] = {"type": form.pop("type"), "enum": form.pop("enum")}
                    form["$ref"] = _REFERENCE.format(model=_ENUMS[name])
                elif name in _COUNTED and form.get("type") == "object":
                    del form["type"], form["additionalProperties"]
                    form["$ref"] = _REFERENCE.format(model="Quantities")
    return named


def _tidied(schema: Document) -> Document:
    """Remove the defaults and titles of a schema's fields. Generators misread them as required, and as type names."""
    if schema.get("additionalProperties") is True and "properties" in schema:
        del schema["additionalProperties"]  # allowed anyway, and spelt out it lets any misspelt field type-check
    for field in schema.get("properties", {}).values():
        field.pop("title", None)
        if (default := field.pop("default", None)) is not None:
            field["description"] = f"{field.get('description', '')} By default {json.dumps(default)}.".lstrip()
    return schema

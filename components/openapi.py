"""The HTTP interface as an OpenAPI document, made from the declarations of the models, views and settings."""

from typing import Any

from flask import Flask, Response, jsonify, request

from ..analysis.catalogue import MODELS, views_of
from ..analysis.context import VERSION, View
from ..analysis.service.request import PINNED
from ..analysis.service.sources import RESCALE
from ..models.spec.model import Model
from ..models.spec.settings import Choice, Number, Setting

_FAILURES = {
    400: "A setting or a file cannot be used.",
    422: "The model has no solution at these settings.",
    429: "The queue is full. Ask again after Retry-After seconds.",
    500: "The job crashed or passed its time limit. Asking again tries again.",
    503: "Redis or the workers cannot be reached.",
}


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _named(values: Any, description: str) -> dict[str, Any]:
    return {"type": "object", "additionalProperties": values, "description": description}


_TEXT = {"type": "string"}
_SCHEMAS = {
    "Result": _object(
        summary=_named({"type": ["number", "null"]}, "Figures by name. Probabilities are percent."),
        tables=_named(_named({"type": "array"}, "Columns by name."), "Tables by name."),
        warnings={"type": "array", "items": _TEXT},
        meta={"type": "object", "description": "The settings, units, labels, sources and solver's diagnostics."},
    ),
    "Progress": _object(stage=_TEXT, progress={"type": "number", "minimum": 0, "maximum": 1}),
    "Error": _object(error=_TEXT),
    "Upload": _object(
        parameter=_TEXT | {"description": "Add PARAMETER=VALUE to a request to use the file."},
        value=_TEXT,
        series={"type": "object"},
        problem={"type": ["string", "null"]},
    ),
}


def _reply(description: str, schema: str) -> dict[str, Any]:
    content = {"application/json": {"schema": {"$ref": f"#/components/schemas/{schema}"}}}
    return {"description": description, "content": content}


def _parameter(setting: Setting, prefix: str = "") -> dict[str, Any]:
    schema: dict[str, Any] = dict(_TEXT)
    if isinstance(setting, Number):
        schema = {"type": "integer" if setting.whole else "number", "minimum": setting.low, "maximum": setting.high}
    elif isinstance(setting, Choice):
        schema["enum"] = list(setting.options)
    schema["default"] = setting.parse(setting.default)
    description = f"{setting.label}{' in the baseline' * bool(prefix)}: {setting.allowed}. {setting.help}"
    return {"name": prefix + setting.name, "in": "query", "description": description, "schema": schema}


def _operation(model: Model, view: View[Any]) -> dict[str, Any]:
    parameters = [_parameter(each) for each in (*model.settings, *view.settings(model), RESCALE)]
    parameters += [_parameter(each, PINNED) for each in model.settings if view.takes_baseline]
    replies = {200: _reply("The result.", "Result"), 202: _reply("The job is running. Ask again.", "Progress")}
    return {
        "operationId": f"{model.name}_{view.name}",
        "tags": [model.name],
        "summary": view.description,
        "parameters": parameters,
        "responses": {str(code): each for code, each in replies.items()}
        | {str(code): {"$ref": f"#/components/responses/{code}"} for code in _FAILURES},
    }


def document(prefix: str = "") -> dict[str, Any]:
    upload = {
        "operationId": "upload",
        "summary": "Store a data file.",
        "parameters": [{"name": "name", "in": "query", "description": "The file's name.", "schema": _TEXT}],
        "requestBody": {"required": True, "content": {"application/octet-stream": {}}},
        "responses": {
            "201": _reply("The file is stored.", "Upload"),
            "400": _reply("It cannot be read.", "Error"),
            "413": _reply("It is too large.", "Error"),
            "415": _reply("The body is not application/octet-stream.", "Error"),
        },
    }
    results = {
        f"/api/v1/{model.name}/{view.name}": {"get": _operation(model, view)}
        for model in MODELS.values()
        for view in views_of(model).values()
    }
    health = {"operationId": "health", "responses": {"200": {"description": "The text OK."}}, "security": []}
    return {
        "openapi": "3.1.0",
        "info": {"title": "runrisk", "version": VERSION, "description": "Globally solved models of bank runs."},
        "servers": [{"url": prefix or "/"}],
        "tags": [{"name": model.name, "description": model.mechanism} for model in MODELS.values()],
        "security": [{}, {"password": []}],
        "paths": results | {"/api/v1/uploads": {"post": upload}, "/healthz": {"get": health}},
        "components": {
            "schemas": _SCHEMAS,
            "responses": {str(code): _reply(words, "Error") for code, words in _FAILURES.items()},
            "securitySchemes": {"password": {"type": "http", "scheme": "basic", "description": "RUNRISK_PASSWORD"}},
        },
    }


def register(server: Flask) -> None:
    @server.get("/api/v1/openapi.json")
    def openapi() -> Response:
        return jsonify(document(request.script_root))

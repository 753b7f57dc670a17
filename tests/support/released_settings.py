"""Prints, as JSON, every setting of the popsmith that is first on Python's path."""

import importlib
import json
import pkgutil

from pydantic import BaseModel

import popsmith


def paths(schema, definitions, path):
    """Each setting below `path`, and each value that one may be chosen from."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].split("/")[-1]]
    yield from (f"{path}={value}" for value in schema.get("enum", []))
    for name, inner in schema.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from paths(inner, definitions, f"{path}.{name}")
    for inner in (
        *schema.get("anyOf", []),
        schema.get("items"),
        schema.get("additionalProperties"),
    ):
        if isinstance(inner, dict):
            yield from paths(inner, definitions, path)


found = set()
for module in pkgutil.walk_packages(popsmith.__path__, "popsmith."):
    if "settings" in module.name or module.name.endswith((".project", ".checks")):
        for name, member in vars(importlib.import_module(module.name)).items():
            if (
                isinstance(member, type)
                and issubclass(member, BaseModel)
                and member is not BaseModel
            ):
                schema = member.model_json_schema()
                found.update(paths(schema, schema.get("$defs", {}), name))
print(json.dumps(sorted(found)))

"""`dbt docs generate` works, and has a description for everything."""

import json

from support.town import csv, persons, settings, tables


def test_every_model_macro_and_argument_is_described(host):
    host.configure(settings(survey={"persons": "persons.csv"}))
    host.write(**tables(persons=csv(persons())))
    host.add_node("models/.keep", "")
    host.writes_artifacts = True
    host.dbt("docs", "generate")
    manifest = json.loads((host.folder / "target" / "manifest.json").read_text())
    nodes = [
        *manifest["nodes"].values(),
        *(n for own in manifest["disabled"].values() for n in own),
    ]
    models = [node for node in nodes if node["resource_type"] == "model"]
    macros = [macro for macro in manifest["macros"].values() if macro["package_name"] == "popsmith"]

    assert len(models) > 10 and len(macros) > 50
    described = [
        *models,
        *macros,
        *(column for model in models for column in model["columns"].values()),
        *(argument for macro in macros for argument in macro["arguments"]),
    ]
    assert [item["name"] for item in described if not item["description"]] == []

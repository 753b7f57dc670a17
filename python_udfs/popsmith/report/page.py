"""Puts the sections that apply to a run on one page, and writes it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from popsmith.core.errors import PopsmithError
from popsmith.core.settings import check
from popsmith.inputs.catalog import Catalog
from popsmith.report import (
    ages,
    comparison,
    contacts,
    distributions,
    fit,
    maps,
    mosaics,
    provenance,
    relationships,
    simulation,
    validation,
    variables,
    verdict,
)
from popsmith.report.content import shown
from popsmith.report.run import Run
from popsmith.report.settings import Report

SECTIONS = (
    verdict.warnings,
    comparison.comparison,
    fit.fit,
    maps.maps,
    validation.left_out,
    fit.weights,
    ages.pyramids,
    ages.heaping,
    mosaics.mosaics,
    distributions.distributions,
    simulation.fidelity,
    simulation.disclosure,
    relationships.age_gaps,
    relationships.degrees,
    contacts.matrices,
    provenance.inputs,
    provenance.preparation,
    provenance.tables,
)


def write_report(
    catalog: Catalog,
    record: dict[str, Any],
    options: Any,
    other: dict[str, Any] | None,
    project: str | None,
    **location: Any,
) -> str:
    """Returns the file's path.

    `options` override the run's, `other` is a second run's `record` and `marts`, and `location` is
    the rest of `Run`.
    """
    settings = record["settings"] if isinstance(record["settings"], dict) else {}
    checked = check(Report, (settings.get("report") or {}) | options, "report")
    run = Run(catalog, record | {"settings": settings}, options=checked, **location)
    if checked.outlines:
        from popsmith.report.outlines import read_outlines

        run = replace(run, zone_map=read_outlines(checked.outlines, catalog, project))
    if other:
        run = replace(run, other=replace(run, **other))
    variables.check_named(run)
    templates = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    templates.filters["shown"] = shown
    page = templates.get_template("page.html").render(
        title=run.options.title,
        run=run.record,
        verdict=verdict.judge(run),
        sections=[section for make in SECTIONS if (section := make(run))],
        lacks_survey=bool(run.record["settings"].get("survey")) and not run.survey,
    )

    path, scenario = Path(run.options.path), record["scenario"]
    # Scenarios inherit the path, and must not overwrite each other's reports.
    if scenario and "path" not in options and scenario not in (path.stem, *path.parts):
        path = path.with_stem(f"{path.stem}_{scenario}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # A reader never sees half a report.
        draft = path.with_name(path.name + ".tmp")
        draft.write_text(page, encoding="utf-8")
        draft.replace(path)
    except OSError as error:
        raise PopsmithError(f"The report cannot be written to {path}: {error.strerror}.") from None
    return str(path)

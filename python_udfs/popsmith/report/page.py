"""Puts the sections that apply to a run on one page, and writes it."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from popsmith.errors import PopsmithError
from popsmith.planning.tables import Catalog
from popsmith.report import (
    ages,
    distributions,
    fit,
    mosaics,
    provenance,
    relationships,
    variables,
    verdict,
)
from popsmith.report.content import shown
from popsmith.report.run import Run
from popsmith.settings.base import check
from popsmith.settings.report import Report

SECTIONS = (
    verdict.warnings,
    fit.fit,
    fit.weights,
    ages.pyramids,
    ages.heaping,
    mosaics.mosaics,
    distributions.distributions,
    relationships.age_gaps,
    relationships.degrees,
    provenance.preparation,
    provenance.tables,
)


def write_report(catalog: Catalog, options: Any, **location: Any) -> str:
    """`location` holds the other fields of `Run`. Returns the file's path."""
    run = Run(catalog, options=check(Report, options, "report"), **location)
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

    path = Path(run.options.path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        # A reader never sees half a report.
        draft = path.with_name(path.name + ".tmp")
        draft.write_text(page, encoding="utf-8")
        draft.replace(path)
    except OSError as error:
        raise PopsmithError(f"The report cannot be written to {path}: {error.strerror}.") from None
    return str(path)

"""The whole `popsmith` var."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from popsmith.settings.assemble import Assemble
from popsmith.settings.base import Settings, check
from popsmith.settings.checks import Checks
from popsmith.settings.files import FileOptions
from popsmith.settings.heaping import Heaping
from popsmith.settings.prepare import Prepare
from popsmith.settings.report import Report
from popsmith.settings.reweight import Reweight
from popsmith.settings.simulate import Simulate
from popsmith.settings.survey import Survey


class Project(Settings):
    seed: int = 1
    max_persons: Annotated[int, Field(gt=0)] = 200_000_000
    keep_runs: Annotated[int, Field(gt=0)] | None = None
    checks: Checks = Field(default_factory=Checks)
    report: Report | None = None
    files: dict[str, FileOptions] = Field(default_factory=dict)
    prepare: Prepare | None = None
    survey: Survey | None = None
    heaping: Heaping | None = None
    reweight: Reweight | None = None
    simulate: Simulate | None = None
    assemble: Assemble | None = None

    @model_validator(mode="after")
    def _routes_have_a_survey(self) -> Self:
        for block in ("heaping", "reweight", "simulate"):
            if getattr(self, block) and not self.survey:
                raise ValueError(f"`{block}` needs a `survey` block.")
        return self


def checked_settings(settings: Any) -> dict[str, Any]:
    """The var with every default filled in."""
    return check(Project, settings, "popsmith").model_dump()

"""The `report` block."""

from typing import Self

from pydantic import Field, model_validator

from popsmith.core.settings import Name, Names, Settings


class Outlines(Settings):
    """A GeoJSON `file`, or a `table` with WKT in `column`. `zone` holds the codes."""

    level: Name
    zone: Name | None = None
    file: Name | None = None
    table: Name | None = None
    column: Name | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.file) == bool(self.table) or bool(self.table) != bool(self.column):
            raise ValueError("give a GeoJSON `file`, or a `table` and its `column` of WKT.")
        return self


class Report(Settings):
    path: Name = "report.html"
    title: Name = "Synthetic population"
    age: Name | None = None
    sex: Name | None = None
    mosaics: list[tuple[Name, Name]] = Field(default_factory=list, max_length=10)
    continuous: Names = Field(default_factory=list, max_length=10)
    outlines: Outlines | None = None
    maps: Names = Field(default_factory=list, max_length=10)

    @model_validator(mode="after")
    def _maps_have_outlines(self) -> Self:
        if self.maps and not self.outlines:
            raise ValueError("`maps` needs `outlines`.")
        return self

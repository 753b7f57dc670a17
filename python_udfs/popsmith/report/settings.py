"""The `report` block."""

from pydantic import Field

from popsmith.core.settings import Name, Names, Settings


class Report(Settings):
    path: Name = "report.html"
    title: Name = "Synthetic population"
    age: Name | None = None
    sex: Name | None = None
    mosaics: list[tuple[Name, Name]] = Field(default_factory=list, max_length=10)
    continuous: Names = Field(default_factory=list, max_length=10)

"""The `export` block, which also holds the options of `export_run`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from popsmith.core.settings import Label, Name, Names, Settings

Format = Literal["parquet", "csv", "populationsim", "covasim"]
# The formats that each option is for, where that is not all of them.
FORMATS_OF = {
    "marts": ("parquet", "csv"),
    "population": ("populationsim", "covasim"),
    **dict.fromkeys(("household_id", "households", "persons"), ("populationsim",)),
    **dict.fromkeys(("age", "sex", "female"), ("covasim",)),
}


class OutputFile(Settings):
    filename: Name | None = None
    columns: Annotated[Names, Field(min_length=1)] | None = None


class Export(Settings):
    format: Format = "parquet"
    folder: Name = "export"
    marts: Names = Field(default_factory=list)
    population: Literal["reweighted", "simulated", "assembled"] | None = None
    household_id: Name = "household_id"
    households: OutputFile = Field(default_factory=OutputFile)
    persons: OutputFile = Field(default_factory=OutputFile)
    age: Name | None = None
    sex: Name | None = None
    female: Label | None = None

    @model_validator(mode="after")
    def _options_suit_the_format(self) -> Self:
        for name in sorted(self.model_fields_set & FORMATS_OF.keys()):
            if self.format not in FORMATS_OF[name]:
                raise ValueError(
                    f"`{name}` has no effect with format '{self.format}'. It is for "
                    f"{' and '.join(FORMATS_OF[name])}."
                )
        return self

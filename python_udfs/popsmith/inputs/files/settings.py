"""How to read one file: an entry of the `files` block, and the options of `read_file`."""

import codecs
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, NonNegativeInt, PositiveInt, field_validator

from popsmith.core.settings import AsList, Name, Names, Settings

EVERY_COLUMN = "*"
_BY_COLUMN = BeforeValidator(lambda v: v if isinstance(v, dict) else {EVERY_COLUMN: v})


class FileOptions(Settings):
    encoding: Name | None = None
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    decimal: Literal[".", ","] | None = None
    header_row: Annotated[list[PositiveInt], AsList, Field(min_length=1)] | None = None
    label_rows: NonNegativeInt | None = None
    footer_rows: NonNegativeInt | None = None
    fill_down: Names = Field(default_factory=list)
    missing: Annotated[dict[Name, Annotated[list[str], AsList]], _BY_COLUMN] | None = None
    marks: dict[Name, float] = Field(default_factory=dict)
    text: Names = Field(default_factory=list)
    numbers: Names = Field(default_factory=list)
    member: Name | None = None
    codebook: Name | None = None
    sheet: Name | None = None
    object: Name | None = None
    labels: bool | Names = True
    user_missing: Literal["null", "keep"] = "null"
    catalog: Name | None = None
    where: Name | None = None
    check_totals: bool = True

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str) -> str:
        try:
            codecs.lookup(encoding)
        except LookupError:
            raise ValueError(f"'{encoding}' is not an encoding such as cp1252 or utf-16.") from None
        return encoding

    def missing_in(self, column: str) -> list[str] | None:
        """None where the defaults hold."""
        keys = (EVERY_COLUMN, column.casefold())
        lists = [own for key, own in (self.missing or {}).items() if key.strip().casefold() in keys]
        return [code for own in lists for code in own] if lists else None

    def for_reading(self) -> dict[str, Any]:
        """The options given that change how cells are read. The others act on the table."""
        return self.model_dump(exclude_defaults=True, exclude={"where", "check_totals"})

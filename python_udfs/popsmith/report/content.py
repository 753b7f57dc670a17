"""What a report is made of. All text is plain; the template escapes it."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: str


@dataclass(frozen=True)
class Table:
    caption: str
    headers: list[str]
    rows: list[tuple[Any, ...]]


@dataclass(frozen=True)
class Section:
    title: str
    introduction: str
    parts: list[Figure | Table] = field(default_factory=list)


def shown(value: object) -> str:
    """A value as a table or a sentence shows it."""
    if value is None:
        return "\N{EN DASH}"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if abs(value) >= 1000 or abs(value - round(value)) < 1e-6:
        return f"{round(value):,}"
    return f"{value:.2f}"

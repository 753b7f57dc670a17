"""Warnings for the diagnostics mart."""

from dataclasses import dataclass, field

from popsmith.core.errors import listing


@dataclass
class Notes:
    """One warning for each kind, listing where it arose."""

    found: dict[tuple[str, str], set[str]] = field(default_factory=dict)
    counted: list[dict[str, str | float]] = field(default_factory=list)

    def count(self, code: str, message: str, amount: int = 1) -> None:
        self.counted.append({"code": code, "amount": float(amount), "message": message})

    def add(self, code: str, finding: str, place: str) -> None:
        self.found.setdefault((code, finding), set()).add(place)

    def rows(self, columns: list[str]) -> list[dict[str, str | float]]:
        return self.counted + [
            {
                "code": code,
                "amount": float(len(places)),
                "message": f"For {listing(columns)}, {finding}: {listing(sorted(places))}.",
            }
            for (code, finding), places in sorted(self.found.items())
        ]

"""One run's tables, as the report reads them."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from popsmith.core.names import POPULATIONS
from popsmith.core.sql_text import identifier, is_numeric_type
from popsmith.inputs.catalog import Catalog
from popsmith.report.settings import Report

if TYPE_CHECKING:
    from popsmith.report.outlines import ZoneMap

WEIGHT = "_popsmith_weight"
IS_AGE_GAP = "(population = 'assembled' and control_group like '% age gap')"


def have_one_survey(other: dict[str, Any] | None, run: dict[str, Any]) -> bool:
    """Whether two runs staged their surveys from the same inputs and settings."""
    if not other or other["inputs"] != run["inputs"]:
        return False
    theirs, own = other["settings"] or {}, run["settings"]
    blocks = ["survey", "heaping", *(["seed"] if own.get("heaping") else [])]
    return all(theirs.get(block) == own.get(block) for block in blocks)


@dataclass(frozen=True)
class Rows:
    """The persons of a population or of the survey, or else its households, with a weight."""

    name: str
    unit: str
    sql: str
    types: dict[str, str]

    def find(self, *names: str | None) -> str | None:
        by_folded = {column.casefold(): column for column in self.types}
        return next(
            (by_folded[n.casefold()] for n in names if n and n.casefold() in by_folded), None
        )

    def is_number(self, column: str) -> bool:
        return is_numeric_type(self.types[column])


@dataclass(frozen=True)
class Run:
    catalog: Catalog
    record: dict[str, Any]  # its row of `runs`
    marts: list[dict[str, Any]]  # its outputs, each with the name of its `model`
    store: str
    functions: str  # the schema of the warehouse functions
    staged: dict[str, dict[str, Any]]  # by unit: the survey's `relation` and its builder's `run`
    options: Report
    zone_map: "ZoneMap | None" = None
    other: "Run | None" = None  # the run that it is compared with

    @property
    def name(self) -> str:
        called = self.record["label"] or self.record["scenario"]
        return f"run {self.record['run_id']}" + (f" ({called})" if called else "")

    @cached_property
    def levels(self) -> list[str]:
        """Of zones: that of the outlines, and then those with targets, from the finest."""
        query = (
            f"select geography from {self.targets} group by 1 order by count(distinct zone) desc, 1"
        )
        levels = [row[0] for row in self.query(query)] if self.targets else []
        return [self.zone_map.level, *levels] if self.zone_map else levels

    def query(self, sql: str) -> list[tuple[Any, ...]]:
        return self.catalog.query(sql)

    def mart(self, name: str) -> str | None:
        stored = {mart["model"]: mart["stored_as"] for mart in self.marts}
        return f"{self.store}.{identifier(stored[name])}" if name in stored else None

    @property
    def targets(self) -> str | None:
        """The fit cells, but for the age gaps, which have a section of their own.

        A penalised fit is meant to miss, so a cell within its margin `is_excused`.
        """
        cells = self.mart("fit_cells")
        excused = "coalesce(within_margin, false)" if self.is_penalised else "false"
        return cells and f"(select *, {excused} as is_excused from {cells} where not {IS_AGE_GAP})"

    @property
    def is_penalised(self) -> bool:
        return bool(self.setting("reweight", "method") == "penalised")

    def row_count(self, name: str) -> int | None:
        return next((mart["row_count"] for mart in self.marts if mart["model"] == name), None)

    def setting(self, block: str, name: str) -> Any:
        return (self.record["settings"].get(block) or {}).get(name)

    @cached_property
    def populations(self) -> list[Rows]:
        found = []
        for name in POPULATIONS:
            unit = "persons" if self.mart(f"{name}_persons") else "households"
            if mart := self.mart(f"{name}_{unit}"):
                found.append(
                    self._rows(name, unit, f"(select *, 1.0::double as {WEIGHT} from {mart})")
                )
        return found

    @cached_property
    def households(self) -> list[Rows]:
        """Of the populations that have persons too."""
        marts = {
            rows.name: self.mart(f"{rows.name}_households")
            for rows in self.populations
            if rows.unit == "persons"
        }
        return [self._rows(name, "households", mart) for name, mart in marts.items() if mart]

    @cached_property
    def design(self) -> set[str]:
        """The survey's ids, weight and strata, which describe nobody."""
        roles = ("household_id", "person_id", "weight", "strata")
        return {str(self.setting("survey", role)).casefold() for role in roles}

    @cached_property
    def survey(self) -> Rows | None:
        if not all(have_one_survey(table["run"], self.record) for table in self.staged.values()):
            return None
        households, persons = (
            self.staged.get(unit, {}).get("relation") for unit in ("households", "persons")
        )
        if not persons:
            return self._rows("survey", "households", households) if households else None
        weights = f"(select _popsmith_household, {WEIGHT} from {households})"
        return self._rows(
            "survey", "persons", f"(from {persons} join {weights} using (_popsmith_household))"
        )

    def _rows(self, name: str, unit: str, sql: str) -> Rows:
        described = self.query(f"describe select * from {sql}")
        return Rows(
            name,
            unit,
            sql,
            {row[0]: row[1] for row in described if not row[0].startswith("_popsmith")},
        )

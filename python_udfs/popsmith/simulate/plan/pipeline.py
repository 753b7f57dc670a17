"""The population's columns as planning adds them, and the steps that draw them."""

from dataclasses import dataclass, field

from popsmith.core.errors import PopsmithError
from popsmith.core.names import HOUSEHOLD, PERSON
from popsmith.core.settings import Plan
from popsmith.core.sql_text import is_numeric_type
from popsmith.inputs.tables import Table


@dataclass(frozen=True)
class Column:
    name: str
    level: str
    role: str  # kept, categorical, continuous, component, class, zone or other
    type: str | None
    origin: Table | None = field(default=None, compare=False)  # which has its values

    @property
    def is_numeric(self) -> bool:
        return is_numeric_type(self.type or "")


@dataclass
class Pipeline:
    seed: int
    levels: list[str]
    columns: dict[str, Column] = field(default_factory=dict)
    is_open: bool = False  # the population is a CTE, which may have any column
    name: str = "the population at that step"
    kept: list[str] = field(default_factory=list)  # the route's kept columns of persons
    steps: list[Plan] = field(default_factory=list)
    # What Python is sent: the columns that steps draw or read, and members' roles.
    sent: dict[str, Plan] = field(default_factory=dict)
    # How SQL makes each drawn column from the codes and amounts that come back.
    outputs: list[Plan] = field(default_factory=list)

    def table(self, level: str = PERSON, also: list[Column] | None = None) -> Table:
        """The columns that a row of that level has."""
        usable = [c for c in [*self.columns.values(), *(also or [])] if level in (PERSON, c.level)]
        name = self.name if level == PERSON else f"the household columns of {self.name}"
        types = None if self.is_open else {c.name: c.type or "" for c in usable}
        return Table(name, "", types, origins={c.name: c.origin for c in usable if c.origin})

    def find(self, name: str, level: str, setting: str) -> Column:
        found = self.table(level).column(name, setting)
        known = (c for c in self.columns.values() if c.name.casefold() == found.casefold())
        return self.columns.get(found) or next(known, Column(found, PERSON, "kept", None))

    def add_column(self, column: Column, setting: str) -> None:
        if column.name.casefold() in map(str.casefold, self.columns):
            raise PopsmithError(
                f"{setting} would add the column '{column.name}', which {self.name} already has. "
                "Keep or simulate each column once."
            )
        self.columns[column.name] = column

    def add_outputs(self, kind: str, columns: list[Column], **details: object) -> None:
        """Columns of the last step that share one code, or one amount."""
        store = "amounts" if kind == "amount" else "codes"
        slot = max((own["slot"] for own in self.outputs if own["store"] == store), default=0) + 1
        self.outputs += [
            {"name": c.name, "level": c.level, "kind": kind, "store": store, "slot": slot}
            | {"step": len(self.steps), "place": place, **details}
            for place, c in enumerate(columns, 1)
        ]

    def as_plan(self, source: str) -> Plan:
        read = {name for step in self.steps for name in step["reads"]}
        drawn = {step["level"] for step in self.steps}
        return {
            "seed": self.seed,
            "source": source,
            "columns": list(self.sent.values()),
            "steps": [s | {"is_read_later": bool(read & set(s["columns"]))} for s in self.steps],
            "outputs": self.outputs,
            "drawn_levels": [level for level in self.levels if drawn & {HOUSEHOLD, level}],
        }

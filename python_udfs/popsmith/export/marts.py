"""One run's tables, as an export reads them."""

from dataclasses import dataclass
from typing import Any

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.core.names import POPULATIONS
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.tables import Table


@dataclass(frozen=True)
class Marts:
    catalog: Catalog
    run_id: int
    settings: dict[str, Any]
    outputs: list[dict[str, Any]]
    store: str

    @property
    def names(self) -> list[str]:
        return sorted(output["model"] for output in self.outputs)

    def table(self, name: str) -> Table:
        """By its name in dbt, or its alias."""
        found = [own for key in ("model", "name") for own in self.outputs if own[key] == name]
        if not found:
            raise PopsmithError(
                f"Run {self.run_id} has no mart '{name}'. {suggestion(name, self.names)}"
            )
        sql = f"{self.store}.{identifier(found[0]['stored_as'])}"
        return Table(name, sql, {row[0]: row[1] for row in self.catalog.query(f"describe {sql}")})

    def population(self, named: str | None) -> str:
        built = [name for name in POPULATIONS if f"{name}_households" in self.names]
        if not built:
            raise PopsmithError(
                f"Run {self.run_id} has no households. Export its weights as csv or parquet."
            )
        if named not in built and (named or len(built) > 1):
            raise PopsmithError(
                f"Run {self.run_id} has the populations {listing(built)}. Give one as `population`."
            )
        return named or built[0]

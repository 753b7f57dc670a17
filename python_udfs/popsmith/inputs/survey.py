"""The plan for staging a survey: which table each column comes from."""

from collections.abc import Sequence
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.inputs.amounts import with_numbers
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.survey_settings import Survey
from popsmith.inputs.tables import Table, find_column


class SurveyTables:
    """Resolves column names, and notes the household variables that only `persons` holds."""

    is_population = False  # whose rows each stand for as many rows as they weigh

    def __init__(self, settings: Survey, catalog: Catalog, amounts: Sequence[str] = ()) -> None:
        """`amounts` are the columns that a route corrects or draws as numbers."""
        self.settings = settings
        self.households, self.persons = (
            with_numbers(catalog.table(name, settings.check_totals), amounts, catalog.query)
            if name
            else None
            for name in (settings.households, settings.persons)
        )
        self._lifted: dict[str, None] = {}
        for table in self.tables("household"):
            catalog.refuse_a_row_called_total(table.name)

    def tables(self, level: str) -> list[Table]:
        """Where a variable of that level is looked for, in order."""
        if level == "person" and not self.persons:
            raise PopsmithError(
                "A control has `level: person`, but the survey has no `persons` table. Add one, or "
                "total a household size column with `level: household` and `sum`."
            )
        tables = [table for table in (self.households, self.persons) if table]
        return tables[::-1] if level == "person" else tables

    def use(self, name: str, level: str, setting: str) -> dict[str, str]:
        """A variable of that level, and the staged table that will hold it."""
        table, column = find_column(self.tables(level), name, setting)
        from_persons = table is self.persons
        if from_persons and level == "household":
            self._lifted[column] = None
        staged = "persons" if from_persons and level == "person" else "households"
        return {"column": column, "staged": staged, "source": f"column '{column}' of {table.name}"}

    def is_lifted(self, column: str) -> bool:
        """Whether a column of `persons` is known to be a household variable."""
        listed = {name.strip().casefold() for name in self.settings.household_columns}
        return column in self._lifted or column.strip().casefold() in listed

    def plan(self) -> dict[str, Any]:
        """Call last, when every route has said which variables it uses."""
        settings = self.settings
        for name in settings.household_columns:
            self.use(name, "household", "survey.household_columns")
        named = {
            role: self.use(name, "household", f"survey.{role}") if name else None
            for role, name in (
                ("strata", settings.strata),
                ("household_size", settings.household_size),
            )
        }
        ids = {
            role: table.column(settings.household_id, "survey.household_id")
            for role, table in (("households", self.households), ("persons", self.persons))
            if table and settings.household_id
        }
        person_id = None
        if self.persons and settings.person_id:
            person_id = self.persons.column(settings.person_id, "survey.person_id")

        own = [ids["persons"]] if "persons" in ids and not self.households else []
        lifted = [column for column in self._lifted if column not in own]
        return {
            "households": self.households and self.households.as_plan(),
            "persons": self.persons and self.persons.as_plan(),
            "household_id": ids,
            "id_types_differ": self._id_types_differ(ids),
            "person_id": person_id,
            "weight": self._weight(),
            **named,
            "lifted": lifted,
            "household_columns": [
                *(self.households.types or [] if self.households else own),
                *lifted,
            ],
        }

    def _weight(self) -> dict[str, str] | None:
        if not self.settings.weight:
            return None
        table, column = find_column(self.tables("household"), self.settings.weight, "survey.weight")
        return {
            "column": column,
            "table": "persons" if table is self.persons else "households",
            "source": f"column '{column}' of {table.name}",
        }

    def _id_types_differ(self, ids: dict[str, str]) -> bool:
        if not (self.households and self.persons):
            return False
        types = {self.households.type_of(ids["households"]), self.persons.type_of(ids["persons"])}
        return len(types - {None}) > 1

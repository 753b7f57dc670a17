"""Reads each control layout into the one shape: groups of controls."""

from dataclasses import dataclass, field, replace

from popsmith.core.errors import PopsmithError, listing, suggestion
from popsmith.inputs.amounts import as_number
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.categories import Variable, meanings_of
from popsmith.inputs.control_settings import SKIP, ControlTable, Meaning
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.geography import zone_column
from popsmith.inputs.labels import folded, sort_key
from popsmith.inputs.published import Shape
from popsmith.inputs.survey import SurveyTables
from popsmith.inputs.suspect_labels import suspect_labels
from popsmith.inputs.tables import Table, find_column
from popsmith.inputs.total_rows import column_sums, suspected_totals, total_among_rows

TOTAL_GROUP = "total"
Labels = tuple[str | None, ...]


@dataclass
class Control:
    name: str
    column: str  # of the control table
    condition: str = "true"  # SQL over the survey, unless its group matches by labels
    labels: Labels = ()
    spellings: list[Labels] = field(default_factory=list)  # of the labels, in a long table
    sum: str | None = None


@dataclass
class Group:
    name: str
    controls: list[Control]
    variables: list[dict[str, str]]  # every survey column it reads
    by: list[dict[str, str]] = field(default_factory=list)  # those matched with labels
    label_columns: list[str] = field(default_factory=list)  # in a long table
    # For each of `by`: the error for each label that is a mistake, unless the survey has it.
    suspects: list[dict[str, str]] = field(default_factory=list)
    where: str | None = None  # SQL for the survey rows that the group is about
    # For each of `by`: the labels that are matched by a condition, and those by their spelling.
    rules: list[dict[str, str]] = field(default_factory=list)
    spelt: list[list[str]] = field(default_factory=list)
    code_checks: list[dict[str, str]] = field(default_factory=list)  # for codes taken for amounts
    is_ragged: bool = False  # so a NULL label stands for any value
    is_long: bool = False
    is_total: bool = False


@dataclass(frozen=True)
class LayoutReader:
    shape: Shape
    path: str  # of the settings, for messages
    survey: SurveyTables
    catalog: Catalog

    @property
    def table(self) -> Table:
        return self.shape.table

    @property
    def settings(self) -> ControlTable:
        return self.shape.settings

    def groups(self) -> list[Group]:
        settings = self.settings
        for name in settings.labels if settings.variables else []:
            if folded(name) not in map(folded, settings.variables):
                raise PopsmithError(f"{self.path}.labels names '{name}', which `variables` lacks.")
        groups = []
        if settings.total:
            column = self.table.column(settings.total, f"{self.path}.total")
            groups.append(Group(TOTAL_GROUP, [Control(column, column)], [], is_total=True))
        groups += [self._conditions(name) for name in settings.columns]
        labelled = [self._variable(name) for name in settings.variables]
        if settings.count:
            labelled.append(self._long(self.table.column(settings.count, f"{self.path}.count")))
        return groups + [self._within_universe(group) for group in labelled]

    def _within_universe(self, group: Group) -> Group:
        if not self.settings.where:
            return group
        tables, setting = self.survey.tables(self.settings.level), f"{self.path}.where"
        condition = parse_condition(self.settings.where, tables, setting, self.catalog.query)
        read = group.variables + [self._use(column, setting) for column in condition.columns]
        return replace(group, where=condition.sql, variables=_distinct(read))

    def _use(self, name: str, setting: str) -> dict[str, str]:
        return self.survey.use(name, self.settings.level, setting)

    def _summed(self, name: str | None, setting: str) -> list[dict[str, str]]:
        if name is None:
            return []
        table, column = find_column(self.survey.tables(self.settings.level), name, setting)
        is_labelled = column in table.origins.get(column, table).amounts
        if (
            not table.could_be_numeric(column)
            and table.type_of(column) != "BOOLEAN"
            and (is_labelled or not as_number(table, column, self.catalog.query))
        ):
            raise PopsmithError(
                f"{setting} totals column '{column}' of {table.name}, which is "
                f"{table.type_of(column)} and not a number. Cast it first, or list it under its "
                "file's `numbers`."
            )
        return [self._use(name, setting)]

    def _conditions(self, group: str) -> Group:
        controls, variables = [], []
        for name, rule in self.settings.columns[group].items():
            setting = f"{self.path}.columns.{group}.{name}"
            column = self.table.column(name, setting)
            query = None if rule.where == "true" else self.catalog.query
            condition = parse_condition(
                rule.where, self.survey.tables(self.settings.level), setting, query
            )
            summed = self._summed(rule.sum, setting)
            variables += [self._use(used, setting) for used in condition.columns] + summed
            sum_column = summed[0]["column"] if summed else None
            controls.append(Control(column, column, condition.sql, sum=sum_column))
        if not controls:
            raise PopsmithError(f"{self.path}.columns.{group} lists no column.")
        return Group(group, controls, _distinct(variables))

    def _variable(self, name: str) -> Group:
        variable = self._use(name, f"{self.path}.variables")
        prefix = folded(name) + "."
        # Age.Sex.M belongs to Age.Sex, not to Age.
        known = [c for t in self.survey.tables(self.settings.level) for c in t.types or []]
        longer = tuple(
            folded(other) + "."
            for other in (*known, *self.settings.variables)
            if folded(other).startswith(prefix)
        )
        controls = [
            Control(
                column,
                self.table.column(column, self.path),
                labels=(column.strip()[len(name.strip()) + 1 :],),
            )
            for column in self.table.types or []
            if folded(column).startswith(prefix) and not folded(column).startswith(longer)
        ]
        if not controls:
            stems = {column.split(".")[0] for column in self.table.types or [] if "." in column}
            raise PopsmithError(
                f"{self.table.name} has no column named '{name}.<category>', but "
                f"{self.path}.variables lists '{name}'. {suggestion(name, sorted(stems))}"
            )
        source = f"the '{name}.' columns of {self.table.name}"
        stated = {folded(n): own for n, own in self.settings.labels.items()}.get(folded(name), {})
        labels = [str(control.labels[0]) for control in controls]
        meanings = meanings_of(labels, stated, source, f"{self.path}.labels.{name}")
        controls = [c for c in controls if meanings.get(str(c.labels[0])) != SKIP]
        sums = column_sums(self.catalog.query, self.table, [c.column for c in controls])
        by_label = {str(c.labels[0]): own for c, own in zip(controls, sums, strict=True)}
        totals = self._suspected_totals(f"{name}.<category>", by_label)
        group = Group(variable["column"], controls, [variable], by=[variable], suspects=[totals])
        return self._with_rules(group, [meanings], [source], f"{self.path}.variables")

    def _with_rules(
        self, group: Group, meanings: list[dict[str, Meaning]], sources: list[str], setting: str
    ) -> Group:
        tables, read = self.survey.tables(self.settings.level), list(group.variables)
        for index, (own, stated, source) in enumerate(
            zip(group.by, meanings, sources, strict=True)
        ):
            variable = Variable(own["column"], tables, setting, self.catalog)
            found = (control.labels[index] for control in group.controls)
            labels = [label for label in dict.fromkeys(found) if label is not None]
            by_folded = {folded(label): meaning for label, meaning in stated.items()}
            stated = {n: by_folded[folded(n)] for n in labels if folded(n) in by_folded}
            rules = variable.conditions(labels, stated, source, self.settings.partial)
            read += [self._use(name, setting) for rule in rules.values() for name in rule.columns]
            group.rules.append({label: rule.sql for label, rule in rules.items()})
            ranged = [label for label in rules if label not in stated]
            if check := variable.code_check(ranged, source):
                group.code_checks.append(check)
            for label in rules:
                group.suspects[index].pop(label, None)
            matched = stated if variable.is_uninspected else rules
            group.spelt.append([label for label in labels if label not in matched])
        return replace(group, variables=_distinct(read))

    def _suspected_totals(self, column: str, sums: dict[str, float]) -> dict[str, str]:
        suspects = suspected_totals(sums) if self.table.may_hold_totals else []
        return {
            label: str(total_among_rows(self.table.name, column, [label])) for label in suspects
        }

    def _long(self, count: str) -> Group:
        settings, setting = self.settings, f"{self.path}.by"
        columns = [self.table.column(name, setting) for name, _ in settings.dimensions]
        by = [self._use(name, setting) for _, name in settings.dimensions]
        summed = self._summed(settings.sum, f"{self.path}.sum")
        sum_column = summed[0]["column"] if summed else None

        spellings = self.catalog.distinct_labels(self.table, columns) if columns else [()]
        usual: dict[tuple[int, str], str] = {}
        controls: dict[Labels, Control] = {}
        for spelling in spellings:
            labels = tuple(
                None if label is None else usual.setdefault((index, folded(label)), label.strip())
                for index, label in enumerate(spelling)
            )
            shown = [label for label in labels if label is not None or not self.shape.is_ragged]
            name = ", ".join("NULL" if label is None else label for label in shown) or count
            control = controls.setdefault(
                labels, Control(name, count, labels=labels, sum=sum_column)
            )
            control.spellings.append(spelling)

        names = [variable["column"] for variable in by]
        if len(set(names)) < len(names):
            raise PopsmithError(f"{setting} lists a column twice: {listing(names)}.")
        zone = zone_column(settings, self.table, self.path)
        suspects = [
            suspect_labels(
                self.catalog.query,
                self.table,
                column,
                zone,
                count,
                {key: label for (place, key), label in usual.items() if place == index},
            )
            if not self.shape.is_ragged
            else {}
            for index, column in enumerate(columns)
        ]
        described = " by ".join(filter(None, (sum_column, " x ".join(names))))
        group = Group(
            settings.name or described or count,
            sorted(controls.values(), key=lambda control: [*map(sort_key, control.labels)]),
            by + summed,
            by=by,
            label_columns=columns,
            suspects=suspects,
            is_long=True,
            is_ragged=self.shape.is_ragged and any(None in labels for labels in controls),
        )
        meanings = [self.shape.meanings.get(column, {}) for column in columns]
        sources = [f"column '{column}' of {self.table.name}" for column in columns]
        return self._with_rules(group, meanings, sources, setting)


def _distinct(variables: list[dict[str, str]]) -> list[dict[str, str]]:
    return list({variable["column"]: variable for variable in variables}.values())

"""Turns each step's settings into nodes of a pipeline."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.total_rows import refuse_total_rows
from popsmith.simulate.plan.formula import Terms, parse_formula
from popsmith.simulate.plan.pipeline import HOUSEHOLD, PERSON, Column, Pipeline
from popsmith.simulate.plan.structural_zeros import Rule, plan_rules
from popsmith.simulate.step_settings import (
    Categorical,
    Components,
    Continuous,
    Modelled,
    Relation,
    Zones,
)

_ROLES_OF = {"basic": ("kept",), "available": ("kept", "categorical", "continuous")}
_PLANNED_HERE = {"predictors", "by", "limit", "censor"}


@dataclass(frozen=True)
class StepPlanner:
    pipeline: Pipeline
    catalog: Catalog
    survey_name: str
    survey_column: Callable[[str, str], Column]  # from a name and the setting that gives it
    strata: list[str]
    # The population is the user's own table, whose labels may be spelt unlike the survey's.
    checks_labels: bool = False

    def categorical(self, settings: Categorical, path: str) -> None:
        columns = self._targets(settings.columns, "categorical", f"{path}.columns")
        rules = self._rules(settings, columns, path)
        for drawn, earlier in _draws(settings, columns):
            self._model(settings, drawn, path, rules, [(c.name, c.name) for c in earlier])

    def relation(self, settings: Relation, path: str) -> None:
        """Heads are a stream of their own, which is then joined to every member."""
        pipeline = self.pipeline
        columns = self._targets(settings.columns, "categorical", f"{path}.columns")
        _need_persons(columns, path)
        relation = pipeline.find(settings.relation, PERSON, f"{path}.relation").name
        rules = self._rules(settings, columns, path)
        roles = {"relation": relation, "head": settings.head, "direct": settings.direct}
        everyone, survey = pipeline.population[PERSON], pipeline.survey[PERSON]
        before = dict(pipeline.columns)

        pipeline.population[PERSON] = pipeline.node(
            "household_heads", everyone, **roles, checked=self.checks_labels and pipeline.name
        )
        survey_heads = pipeline.survey[PERSON] = pipeline.node(
            "household_heads", survey, **roles, checked=self.survey_name
        )
        for drawn, earlier in _draws(settings, columns):
            self._model(settings, drawn, path, rules, [(c.name, c.name) for c in earlier])

        of_head = {
            c.name: f"_popsmith_head_{len(pipeline.nodes)}_{i}" for i, c in enumerate(columns)
        }
        heads, pipeline.columns = pipeline.population[PERSON], before
        pipeline.population[PERSON] = pipeline.node(
            "with_head", everyone, heads=heads, names=of_head
        )
        pipeline.survey[PERSON] = pipeline.node(
            "with_head", survey, heads=survey_heads, names=of_head
        )
        for drawn, earlier in _draws(settings, columns):
            extra = [(c.name, c.name) for c in earlier] + [(relation, relation)]
            extra += [(of_head[c.name], f"the head's {c.name}") for c in drawn]
            inherits = roles | {"from": [of_head[c.name] for c in drawn]}
            self._model(settings, drawn, path, rules, extra, inherits)

    def continuous(self, settings: Continuous, path: str) -> None:
        pipeline = self.pipeline
        [column] = self._numbers([settings.column], "continuous", f"{path}.column")
        self._model(settings, [column], path, self._rules(settings, [column], path), [])
        if settings.keep_class:
            kept = Column(f"{column.name}_class", column.level, "class", "VARCHAR")
            pipeline.add_column(kept, f"{path}.keep_class")
        if settings.by_household:
            _need_persons([column], f"{path}.by_household")
            options = {"column": column.name, "rule": settings.by_household, "seed": pipeline.seed}
            # The survey's total is pooled too, so that later steps compare like with like.
            for streams in (pipeline.population, pipeline.survey):
                streams[PERSON] = pipeline.node("pool_in_household", streams[PERSON], **options)

    def components(self, settings: Components, path: str) -> None:
        pipeline = self.pipeline
        columns = self._numbers(settings.columns, "component", f"{path}.columns")
        level = _one_level(columns, path)
        total = pipeline.find(settings.total, level, f"{path}.total")
        self._numbers([total.name], total.role, f"{path}.total")
        keys = [self._key(replace(total, role="continuous"))]
        keys += [self._key(pipeline.find(name, level, f"{path}.by")) for name in settings.by]
        step = self._step("components", columns, keys, path) | {
            "total": total.name,
            "by": [],
            "terms": [[(index, "factor")] for index in range(len(keys))],
            "options": {"replace_empty": settings.replace_empty},
            "cells_from": _cells_from(pipeline.class_step(total.name), keys),
        }
        self._draw(step, columns, path)

    def zones(self, settings: Zones, path: str) -> None:
        pipeline, table = self.pipeline, self.catalog.table(settings.table)
        named = settings.region or next((name for name in self.strata if table.find(name)), None)
        region = named and pipeline.find(named, HOUSEHOLD, f"{path}.region")
        zone = Column(table.column(settings.zone, f"{path}.zone"), HOUSEHOLD, "zone", None)
        counts = {
            level: table.column(name, f"{path}.{level}_count")
            for level, name in (
                (HOUSEHOLD, settings.household_count),
                (PERSON, settings.person_count),
            )
            if name
        }
        checked = table.with_totals_checked(settings.check_totals)
        refuse_total_rows(
            self.catalog.query, checked, zone.name, list(counts.values()), are_shares=True
        )
        keys = [
            {"column": name} for name in ("_popsmith_persons", *([region.name] if region else []))
        ]
        step = self._step("zones", [zone], keys, path) | {
            "table": table.as_plan(),
            "region": region and region.name,
            "region_column": region and table.column(region.name, f"{path}.region"),
            "counts": counts,
        }
        self._draw(step, [zone], path)

    def _model(
        self,
        settings: Modelled,
        drawn: list[Column],
        path: str,
        rules: list[Rule],
        extra: list[tuple[str, str]],  # more predictors, each with its name in messages
        inherits: Plan | None = None,
    ) -> None:
        pipeline, level = self.pipeline, _one_level(drawn, path)
        names = [column.name for column in drawn]
        by = self.strata if settings.by is None else settings.by
        by = [pipeline.find(name, level, f"{path}.by").name for name in by]
        keys: dict[str, Plan] = {}

        def position(name: str, setting: str) -> int:
            column = pipeline.find(name, level, setting)
            if column.name not in keys:
                keys[column.name] = self._key(column, setting)
            return list(keys).index(column.name)

        groups = [position(name, f"{path}.by") for name in by]
        terms = [
            [(position(name, f"{path}.predictors"), form) for name, form in term]
            for term in self._terms(settings, level, by, f"{path}.predictors")
        ]
        for name, shown in extra:
            if name != shown:
                keys[name] = {"column": name, "name": shown, "is_category": True, "matching": None}
            elif pipeline.table(level).find(name) is None:
                continue  # a person's variable says nothing about the household's
            index = list(keys).index(name) if name in keys else position(name, path)
            if not any(index == own for term in terms for own, _ in term) and index not in groups:
                terms.append([(index, "factor")])

        own_rules = [rule for rule in rules if rule.outcome in names]
        planned = list(keys.values())
        for rule in own_rules:
            # A rule sees exact values, even of a column whose classes are a predictor.
            for name in rule.columns:
                is_drawn = name.casefold() in map(str.casefold, names)
                if not is_drawn and name.casefold() not in (
                    k["column"].casefold() for k in planned
                ):
                    column = pipeline.find(name, level, rule.setting)
                    planned.append(self._key(replace(column, role="categorical"), rule.setting))
        kind = "continuous" if isinstance(settings, Continuous) else "categorical"
        step = self._step(kind, drawn, planned, path) | {
            "by": groups,
            "terms": terms,
            "rules": [asdict(rule) for rule in own_rules],
            "inherits": inherits,
            # Infinite breaks have no place in JSON, so they travel as text.
            "options": settings.model_dump(exclude=_PLANNED_HERE)
            | ({"breaks": list(map(str, b))} if (b := getattr(settings, "breaks", None)) else {}),
        }
        self._draw(step, drawn, path)

    def _terms(self, settings: Modelled, level: str, by: list[str], setting: str) -> Terms:
        given = settings.predictors
        if isinstance(given, list):
            return [((name, "auto"),) for name in given]
        if given not in _ROLES_OF:
            return parse_formula(given, setting)
        if self.pipeline.is_open:
            raise PopsmithError(
                f"{setting} is '{given}', but the columns of a CTE cannot be inspected. List the "
                "predictors, or pass relations."
            )
        return [
            ((column.name, "auto"),)
            for column in self.pipeline.columns.values()
            if column.role in _ROLES_OF[given]
            and level in (PERSON, column.level)
            and column.name not in by
        ]

    def _key(self, column: Column, setting: str = "`by`") -> Plan:
        self.survey_column(column.name, setting)
        is_continuous = column.role == "continuous"
        matching = {
            "given_source": f"column '{column.name}' of {self.pipeline.name}",
            "known_source": f"column '{column.name}' of {self.survey_name}",
            "require": "either",
            "fix": "Recode one side.",
        }
        return {
            "column": self.pipeline.coarsened(column) if is_continuous else column.name,
            "name": column.name,
            "is_category": column.role == "categorical",
            "matching": matching if self.checks_labels and column.role == "kept" else None,
        }

    def _step(self, kind: str, columns: list[Column], keys: list[Plan], path: str) -> Plan:
        names = [column.name for column in columns]
        return {
            "kind": kind,
            "columns": names,
            "variables": keys,
            "path": path,
            "source": self.survey_name,
        }

    def _draw(self, step: Plan, columns: list[Column], path: str) -> None:
        for column in columns:
            self.pipeline.add_column(column, path)
        self.pipeline.draw(step, columns[0].level)

    def _targets(self, names: list[str], role: str, setting: str) -> list[Column]:
        return [replace(self.survey_column(name, setting), role=role) for name in names]

    def _numbers(self, names: list[str], role: str, setting: str) -> list[Column]:
        columns = self._targets(names, role, setting)
        if wrong := [c.name for c in columns if c.type and not c.is_numeric]:
            raise PopsmithError(
                f"{setting} needs numbers, but in {self.survey_name} these columns are not "
                f"numeric: {listing(wrong)}. Cast them, or simulate them as categorical."
            )
        return columns

    def _rules(self, settings: Modelled, columns: list[Column], path: str) -> list[Rule]:
        known = self.pipeline.table(also=columns)
        return plan_rules(settings, [column.name for column in columns], known, self.catalog, path)


def _draws(settings: Categorical, columns: list[Column]) -> list[tuple[list[Column], list[Column]]]:
    """The columns of each draw, with those before it. `distribution` draws all at once."""
    if settings.method == "distribution":
        return [(columns, [])]
    return [([column], columns[:index]) for index, column in enumerate(columns)]


def _cells_from(total: Plan | None, keys: list[Plan]) -> Plan | None:
    """The total's own fit lists the components' cells, if it was drawn given all of `by`."""
    known = [variable["column"] for variable in total["variables"]] if total else []
    if not total or any(key["column"] not in known for key in keys[1:]):
        return None
    fields = [f"key_{known.index(key['column']) + 1}" for key in keys[1:]]
    return {"fit": total["name"], "fields": ["typical", *fields]}


def _one_level(columns: list[Column], path: str) -> str:
    if len({column.level for column in columns}) > 1:
        raise PopsmithError(
            f"{path} draws {listing(c.name for c in columns)} together, but some belong to "
            "households and some to persons. Give each kind a step of its own."
        )
    return columns[0].level


def _need_persons(columns: list[Column], path: str) -> None:
    if wrong := [column.name for column in columns if column.level != PERSON]:
        raise PopsmithError(
            f"{path} is for persons' columns, but {listing(wrong)} are households'."
        )

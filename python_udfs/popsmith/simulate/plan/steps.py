"""Turns each step's settings into what Python needs to fit and draw it."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.names import PERSON
from popsmith.core.settings import Plan
from popsmith.inputs.catalog import Catalog
from popsmith.simulate.plan.formula import Terms, parse_formula
from popsmith.simulate.plan.members import MemberPlanner
from popsmith.simulate.plan.pipeline import Column, Pipeline
from popsmith.simulate.plan.structural_zeros import Rule, plan_rules
from popsmith.simulate.step_settings import (
    Categorical,
    Components,
    Continuous,
    Members,
    Modelled,
    Relation,
)

_ROLES_OF = {"basic": ("kept",), "available": ("kept", "categorical", "continuous", "component")}
_PLANNED_HERE = {"predictors", "by", "limit", "censor", "members", "after"}


@dataclass(frozen=True)
class StepPlanner:
    pipeline: Pipeline
    catalog: Catalog
    survey_name: str
    survey_column: Callable[[str, str], Column]  # from a name and the setting that gives it
    strata: list[str]
    members: Members | None = field(default_factory=Members)  # none without households
    # The population is the user's own table, whose labels may be spelt unlike the survey's.
    checks_labels: bool = False

    def categorical(self, settings: Categorical, path: str) -> None:
        columns = self._targets(settings.columns, "categorical", f"{path}.columns")
        rules = self._rules(settings, columns, path)
        for drawn, earlier in _draws(settings, columns):
            self._model(settings, drawn, path, rules, earlier)
            self.pipeline.add_outputs("answer", drawn)

    def relation(self, settings: Relation, path: str) -> None:
        _need_persons(self._targets(settings.columns, "categorical", f"{path}.columns"), path)
        self.categorical(settings, path)

    def continuous(self, settings: Continuous, path: str) -> None:
        pipeline = self.pipeline
        [column] = self._numbers([settings.column], "continuous", f"{path}.column")
        if settings.by_household:
            _need_persons([column], f"{path}.by_household")
        self._model(settings, [column], path, self._rules(settings, [column], path), [])
        kind = "BIGINT" if settings.method == "poisson" else None
        kind = "DOUBLE" if settings.by_household in ("sum", "mean") else kind
        pipeline.columns[column.name] = replace(column, type=kind or column.type)
        pipeline.add_outputs("amount", [column], type=kind)
        if settings.keep_class:
            kept = Column(f"{column.name}_class", column.level, "class", "VARCHAR")
            pipeline.add_column(kept, f"{path}.keep_class")
            pipeline.add_outputs("class", [kept])

    def components(self, settings: Components, path: str) -> None:
        columns = self._numbers(settings.columns, "component", f"{path}.columns")
        level = _one_level(columns, path)
        total = self.pipeline.find(settings.total, level, f"{path}.total")
        self._numbers([total.name], total.role, f"{path}.total")
        names = [self._read(total.name, level, f"{path}.total")]
        self.pipeline.sent[total.name]["is_amount"] = True
        names += [self._read(name, level, f"{path}.by") for name in settings.by]
        details = {"total": total.name, "terms": [[(name, "auto")] for name in names]}
        options = {"replace_empty": settings.replace_empty}
        self._add("components", columns, path, names, details | {"options": options})
        # Parts of another type than their total might not add up to it.
        keeps_type = all(column.type and column.type == total.type for column in columns)
        self.pipeline.add_outputs(
            "part", columns, total=total.name, type=None if keeps_type else "DOUBLE"
        )

    def _model(
        self,
        settings: Modelled,
        drawn: list[Column],
        path: str,
        rules: list[Rule],
        earlier: list[Column],
    ) -> None:
        pipeline, level = self.pipeline, _one_level(drawn, path)
        names, setting = [column.name for column in drawn], f"{path}.predictors"
        for name in settings.after:
            pipeline.find(name, PERSON, f"{path}.after")
        by = self.strata if settings.by is None else settings.by
        by = list(dict.fromkeys(self._read(name, level, f"{path}.by") for name in by))
        terms = [
            [(self._read(name, PERSON, setting), form) for name, form in term]
            for term in self._terms(settings, setting)
        ]
        offered = [self._read(name, PERSON, setting) for name in self._offered(settings, setting)]
        added = [column.name for column in earlier]
        if isinstance(settings, Relation):
            added.append(self._read(settings.relation, PERSON, f"{path}.relation"))
        named = [*by, *(name for term in terms for name, _ in term)]
        if settings.predictors != "available":
            terms += [[(name, "factor")] for name in added if name not in named]
        elif isinstance(settings, Relation) and added[-1] not in named:
            terms.append([(added[-1], "factor")])
        named = [*by, *(name for term in terms for name, _ in term)]

        own_rules = [self._bound(rule, drawn) for rule in rules if rule.outcome in names]
        details = MemberPlanner(pipeline, self._read, self.members).plan(
            settings, level, [*named, *offered], path
        ) | {
            "by": by,
            "terms": terms,
            "offered": [
                n
                for n in offered
                if n not in named and level in (PERSON, pipeline.sent[n]["level"])
            ],
            "rules": [asdict(rule) for rule in own_rules],
            # Infinite breaks have no place in JSON, so they travel as text.
            "options": settings.model_dump(exclude=_PLANNED_HERE)
            | ({"breaks": list(map(str, b))} if (b := getattr(settings, "breaks", None)) else {}),
        }
        reads = [
            *named,
            *offered,
            *(n for rule in own_rules for n in rule.columns if n not in names),
        ]
        self._add(
            "continuous" if isinstance(settings, Continuous) else "categorical",
            drawn,
            path,
            reads,
            details,
        )

    def _terms(self, settings: Modelled, setting: str) -> Terms:
        given = settings.predictors
        if isinstance(given, list):
            return [((name, "auto"),) for name in given]
        return [] if given in _ROLES_OF else parse_formula(given, setting)

    def _offered(self, settings: Modelled, setting: str) -> list[str]:
        given = settings.predictors
        if isinstance(given, list) or given not in _ROLES_OF:
            return []
        if self.pipeline.is_open:
            raise PopsmithError(
                f"{setting} is '{given}', but the columns of a CTE cannot be inspected. List the "
                "predictors, or pass relations."
            )
        return [c.name for c in self.pipeline.columns.values() if c.role in _ROLES_OF[given]]

    def _bound(self, rule: Rule, drawn: list[Column]) -> Rule:
        own = {column.name.casefold(): column.name for column in drawn}
        columns = [
            own.get(name.casefold()) or self._read(name, drawn[0].level, rule.setting)
            for name in rule.columns
        ]
        return replace(rule, columns=list(dict.fromkeys(columns)))

    def _read(self, name: str, level: str, setting: str) -> str:
        """The name of a column that a step depends on, which Python is then sent."""
        column = self.pipeline.find(name, level, setting)
        self.survey_column(column.name, setting)
        known = (own for own in self.pipeline.sent if own.casefold() == column.name.casefold())
        name = next(known, column.name)
        self.pipeline.sent.setdefault(name, self._sent(column))
        return name

    def _sent(self, column: Column) -> Plan:
        is_given = column.role in ("kept", "other")
        matching = {
            "given_source": f"column '{column.name}' of {self.pipeline.name}",
            "known_source": f"column '{column.name}' of {self.survey_name}",
            "require": "either",
            "fix": "Recode one side.",
        }
        return {
            "name": column.name,
            "level": column.level,
            "is_given": is_given,
            "is_category": column.role == "categorical",
            "is_amount": column.role in ("continuous", "component"),
            "matching": matching if self.checks_labels and is_given else None,
        }

    def _add(
        self, kind: str, columns: list[Column], path: str, reads: list[str], details: Plan
    ) -> None:
        for column in columns:
            self.pipeline.add_column(column, path)
            self.pipeline.sent[column.name] = self._sent(column)
        step = {
            "kind": kind,
            "columns": [column.name for column in columns],
            "level": columns[0].level,
            "path": path,
            "source": self.survey_name,
            "seed": self.pipeline.seed,
            "reads": reads,
            "is_linked": False,
            "inherits": None,
            **{
                name: []
                for name in ("by", "offered", "order", "possible_relations", "summarised", "rules")
            },
        }
        self.pipeline.steps.append(step | details)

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

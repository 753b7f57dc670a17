"""The plan for preparing a census sample: its stages of SQL, and what to report on them."""

from typing import Any

from popsmith.core.settings import check
from popsmith.core.sql_text import identifier
from popsmith.inputs.amounts import with_numbers
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.survey_settings import Survey
from popsmith.inputs.tables import Table
from popsmith.prepare.attributes import Attributes
from popsmith.prepare.blanks import UNMAPPED, read_blanks
from popsmith.prepare.counts import NOT_A_COUNT, NOT_A_WEIGHT, Counts
from popsmith.prepare.imputation import NO_HOUSEHOLD, Imputation
from popsmith.prepare.program import Program
from popsmith.prepare.settings import Household, Prepare, Rules, Tabulate, Update

_PROBLEMS = {
    UNMAPPED: ("These codes are in no category", "Add them to `categories` or to `blank`."),
    NOT_A_COUNT: (
        "Counts must be whole numbers from 0 to 1000, but there are",
        "Correct them. Only a total may be unknown, as NULL or a negative number.",
    ),
    NO_HOUSEHOLD: ("Every row needs its household's id, but there are", "Fill them in."),
    NOT_A_WEIGHT: ("Weights must be finite numbers, 0 or more, but there are", "Correct them."),
}


def plan_prepare(
    catalog: Catalog, settings: Any, seed: int, root: str, survey: Any = None
) -> dict[str, Any]:
    """`survey` is that block of the settings, if there is one."""
    prepare = check(Prepare, settings, root)
    source = catalog.table(prepare.table)
    rules = _with_survey_defaults(prepare.rules, survey, source)
    source = with_numbers(source, rules.counts, catalog.query)
    key = [source.column(name, f"{root}.key") for name in prepare.key]
    types = source.types and dict(source.types)
    program = Program(catalog, source, types, path=f"{root}.rules", household=rules.household)
    keep = program.keep(rules.keep)
    _warn_of_broken_households(program, keep)
    attributes, counts = Attributes(program, rules), Counts(program, rules)
    crosstabs: list[dict[str, str]] = []
    actions: dict[str, Any] = {
        "reconcile": attributes.reconcile,
        "not_applicable": attributes.not_applicable,
        "impute": Imputation(attributes, key).impute,
        "harmonise": attributes.harmonise,
        "repair": counts.repair,
        "cap": counts.cap,
        "weigh": counts.weigh,
        "update": lambda updates: _update(program, updates),
        "tabulate": lambda tables: crosstabs.extend(_tabulate(program, tables)),
    }

    program.step = "blank"
    read_blanks(attributes)
    for number, step in enumerate(rules.steps):
        program.step = step.name or step.kind
        program.path = f"{root}.rules.steps[{number}].{step.kind}"
        actions[step.kind](getattr(step, step.kind))

    program.path = f"{root}.rules.criteria"
    criteria_columns: dict[str, str] = {}
    criteria = [
        (name, program.condition(text, name, criteria_columns.update))
        for name, text in rules.criteria.items()
    ]
    return {
        "source": program.source.as_plan(),
        "key": key,
        "warnings": program.warnings,
        "filtered_out": catalog.filtered_out(),
        "seed": seed,
        "keep": list(keep.items()),
        "checks": [
            {"problem": f"{source.name}: {problem}", "fix": fix, "tests": program.checks[kind]}
            for kind in program.checks
            for problem, fix in [_PROBLEMS[kind]]
        ],
        "stages": program.stages,
        "audit": program.audit,
        "rules": [{"step": "keep", "rule": rule, "column": None} for rule in keep] + program.audit,
        "attributes": _attribute_summaries(program, attributes),
        "crosstabs": crosstabs,
        "criteria": criteria,
        "criteria_columns": criteria_columns,
    }


def _with_survey_defaults(rules: Rules, survey: Any, source: Table) -> Rules:
    """A survey of the prepared persons has already said what a household is, and its variables."""
    if not isinstance(survey, dict) or survey.get("persons") != "popsmith:prepared_sample":
        return rules
    own, household = check(Survey, survey, "popsmith.survey"), rules.household
    if not household and own.household_id and source.find(own.household_id):
        household = Household(id=[own.household_id])
    if household:
        columns = [*household.columns, *own.household_columns, *filter(None, [own.strata])]
        household = household.model_copy(update={"columns": list(dict.fromkeys(columns))})
    weight = rules.weight or (own.weight and source.find(own.weight))
    return rules.model_copy(update={"household": household, "weight": weight})


def _warn_of_broken_households(program: Program, keep: dict[str, str]) -> None:
    if not program.household:
        return
    program.step, path = "household", program.path
    program.path = f"{path}.household"
    home, column = program.home(), program.column(program.household.id[0])
    assert home
    if keep:
        is_kept = f"({' and '.join(keep.values())}) is true"
        program.warn(
            "household_lost_members",
            "lost a member to `keep`",
            column,
            program.hidden(home.over("bool_or", f"not ({is_kept})"), program.add_to_source),
            "are kept while `keep` leaves out others of their household, whose size and make-up "
            "are then wrong. To keep or drop households whole, use `bool_and(...)` in the rule.",
        )
    if home.head:
        program.warn(
            "household_without_one_head",
            "has no head, or several",
            column,
            f"{program.hidden(home.over('count_if', home.head))} <> 1",
            "are in households with no head or several, where `head` gives NULL or the least.",
        )
    program.path = path


def _update(program: Program, updates: dict[str, Update]) -> None:
    for rule, update in updates.items():
        where = program.condition(update.where, f"{rule}.where")
        values = {name: program.expression(text, rule) for name, text in update.set.items()}
        program.update(rule, values, where)


def _tabulate(program: Program, tables: dict[str, Tabulate]) -> list[dict[str, str]]:
    """Each row keeps its cell as it is at this step."""
    crosstabs = []
    for name, table in tables.items():
        rows, columns = (program.expression(text, name) for text in (table.rows, table.columns))
        cell = f"{{'row': {rows}, 'column': {columns}}}"
        column = f"_popsmith_cell_{len(program.stages)}"
        program.compute({column: f"if({program.condition(table.where, name)}, {cell}, null)"})
        crosstabs.append({"name": name, "cell": column})
    return crosstabs


def _attribute_summaries(program: Program, attributes: Attributes) -> list[dict[str, str]]:
    """A value was missing if a step filled it, or if it is still blank without a reason."""
    summaries = []
    for name in attributes.names:
        for role, column in attributes.columns_of(name).items():
            filled = [e["flag"] for e in program.audit if e["is_missing"] and e["column"] == column]
            is_blank = f"{identifier(column)} is null"
            reasons = " or ".join(attributes.inapplicable.get(column, ["false"]))
            summaries.append(
                {
                    "attribute": name,
                    "role": role,
                    "column": column,
                    "not_applicable": f"{is_blank} and ({reasons})",
                    "missing": " or ".join([f"({is_blank} and not ({reasons}))", *filled]),
                }
            )
    return summaries

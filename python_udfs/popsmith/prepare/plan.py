"""The plan for preparing a census sample: its stages of SQL, and what to report on them."""

from typing import Any

from popsmith.core.settings import check
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog
from popsmith.prepare.attributes import Attributes
from popsmith.prepare.counts import Counts
from popsmith.prepare.program import Program, assignment
from popsmith.prepare.settings import Prepare, Tabulate, Update

_PROBLEMS = {
    "unmapped": ("These codes are in no category", "Add them to `categories` or to `blank`."),
    "not_a_count": (
        "Counts must be whole numbers from 0 to 1000, but there are",
        "Correct them. Only a total may be unknown, as NULL or a negative number.",
    ),
    "not_a_weight": ("Weights must be finite numbers, 0 or more, but there are", "Correct them."),
}


def plan_prepare(catalog: Catalog, settings: Any, seed: int, root: str) -> dict[str, Any]:
    prepare = check(Prepare, settings, root)
    rules, source = prepare.rules, catalog.table(prepare.table)
    program = Program(catalog, source, source.types and dict(source.types), path=f"{root}.rules")
    keep = program.keep(rules.keep)
    attributes, counts = Attributes(program, rules), Counts(program, rules)
    crosstabs: list[dict[str, str]] = []
    actions: dict[str, Any] = {
        "reconcile": attributes.reconcile,
        "not_applicable": attributes.not_applicable,
        "impute": attributes.impute,
        "harmonise": attributes.harmonise,
        "repair": counts.repair,
        "cap": counts.cap,
        "weigh": counts.weigh,
        "update": lambda updates: _update(program, updates),
        "tabulate": lambda tables: crosstabs.extend(_tabulate(program, tables)),
    }

    program.step = "blank"
    attributes.read_blanks()
    for number, step in enumerate(rules.steps):
        program.step = step.name or step.kind
        program.path = f"{root}.rules.steps[{number}].{step.kind}"
        actions[step.kind](getattr(step, step.kind))

    program.path = f"{root}.rules.criteria"
    return {
        "source": source.as_plan(),
        "key": source.column(prepare.key, f"{root}.key"),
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
        "criteria": [
            (name, program.condition(text, name)) for name, text in rules.criteria.items()
        ],
    }


def _update(program: Program, updates: dict[str, Update]) -> None:
    for rule, update in updates.items():
        where = program.condition(update.where, f"{rule}.where")
        values = {name: program.expression(text, rule) for name, text in update.set.items()}
        columns = {program.add_column(name, sql): sql for name, sql in values.items()}
        program.change([assignment(rule, name, sql, where) for name, sql in columns.items()])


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

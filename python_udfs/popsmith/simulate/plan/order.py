"""The order of the route's steps: as their kinds are listed, but each after what it names."""

from collections.abc import Iterator

from popsmith.core.errors import PopsmithError, listing
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.tables import Table
from popsmith.simulate.plan.formula import parse_formula
from popsmith.simulate.plan.structural_zeros import plan_rules
from popsmith.simulate.settings import Simulate
from popsmith.simulate.step_settings import Categorical, Components, Continuous, Modelled

Step = Categorical | Continuous | Components
KINDS = ("categorical", "relation", "continuous", "components")


def ordered_steps(settings: Simulate, catalog: Catalog) -> Iterator[tuple[str, Step, str]]:
    """Each with its kind and its path."""
    waiting = [
        (kind, step, f"simulate.{kind}[{index}]")
        for kind in KINDS
        for index, step in enumerate(getattr(settings, kind))
    ]
    needs = {path: _folded(_named(step, catalog, path)) for _, step, path in waiting}
    while waiting:
        for entry in waiting:
            others = (_folded(_drawn(step)) for _, step, path in waiting if path != entry[2])
            if not any(needs[entry[2]] & drawn for drawn in others):
                break
        else:
            raise PopsmithError(
                f"The steps {listing(path for *_, path in waiting)} wait for each other's columns, "
                "so none can be drawn first. Take a column out of one's predictors or rules."
            )
        waiting.remove(entry)
        yield entry


def _folded(names: list[str]) -> set[str]:
    return {name.strip().casefold() for name in names}


def _drawn(step: Step) -> list[str]:
    return [step.column] if isinstance(step, Continuous) else step.columns


def _named(step: Step, catalog: Catalog, path: str) -> list[str]:
    if not isinstance(step, Modelled):
        return [step.total, *step.by]
    predictors = step.predictors
    if isinstance(predictors, str):
        terms = parse_formula(predictors, f"{path}.predictors")
        predictors = [name for term in terms for name, _ in term]
    rules = plan_rules(step, _drawn(step), Table("the population", "", None), catalog, path)
    named = [*predictors, *(step.by or []), *step.after, *(n for r in rules for n in r.columns)]
    return [name for name in named if name not in _drawn(step)]

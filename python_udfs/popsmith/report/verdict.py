"""The report's opening: whether the run can be used, and its warnings."""

from dataclasses import dataclass

from popsmith.core.names import POPULATIONS
from popsmith.report.content import Section, Table, shown
from popsmith.report.run import Run

# The share of the summed targets up to which misses count as slight.
SLIGHT_ERROR = 0.01
MISS = "abs(coalesce(achieved, achieved_real) - target)"
# A fractional target cannot be met more closely by whole households.
IS_MISSED = f"({MISS} > 1 - 1e-6 and not is_excused)"


@dataclass(frozen=True)
class Verdict:
    tone: str  # good, fair or poor
    headline: str
    findings: list[str]


def judge(run: Run) -> Verdict:
    findings, worst, fits = [], 0.0, []
    for population in POPULATIONS:
        sizes = [
            f"{shown(count)} {unit}"
            for unit in ("households", "persons")
            if (count := run.row_count(f"{population}_{unit}")) is not None
        ]
        fit, share = _fit_sentence(run, population)
        worst = max(worst, share)
        if sizes or fit:
            size = f"has {' and '.join(sizes)}" if sizes else "has real weights only"
            fits.append(fit)
            findings.append(f"The {population} population {size}. {fit}")

    if run.is_penalised:
        findings.append("A reweighted target counts as met within its 90% margin of error.")
    if run.record["status"] != "passed":
        headline = f"Do not use this run: it is {run.record['status']}."
        return Verdict("poor", headline, [run.record["reason"], *findings])
    if worst > SLIGHT_ERROR:
        return Verdict(
            "poor", "The run passed its tests, but misses its targets by over 1%.", findings
        )
    if worst > 0:
        return Verdict(
            "fair", "The run passed its tests, and misses its targets by under 1%.", findings
        )
    if not any(fits):
        return Verdict("fair", "The run passed its tests. It has no fit to report.", findings)
    return Verdict("good", "The run passed its tests, and meets every target.", findings)


def _fit_sentence(run: Run, population: str) -> tuple[str, float]:
    """The fit in words, and the largest share of any group's targets that is missed."""
    if not (cells := run.targets):
        return "", 0.0
    groups = run.query(
        f"""
        select
            count(*), count(*) filter ({IS_MISSED}), sum({MISS}),
            coalesce(sum({MISS}) filter ({IS_MISSED}), 0) / greatest(sum(abs(target)), 1) as share,
            control_group
        from {cells} where population = '{population}'
        group by geography, control_group
        order by share desc, control_group
        """
    )
    if not groups:
        return "", 0.0
    n_cells, n_missed, error = (sum(group[column] for group in groups) for column in range(3))
    if not n_missed:
        return f"It meets all {shown(n_cells)} targets.", 0.0
    share, group = groups[0][3:]
    return (
        f"It meets {shown(n_cells - n_missed)} of {shown(n_cells)} targets, with a total absolute "
        f"error of {shown(error)}. The worst group, \u201c{group}\u201d, is out by {share:.2%}."
    ), share


def warnings(run: Run) -> Section | None:
    if not (diagnostics := run.mart("diagnostics")):
        return None
    kinds = run.query(
        f"""
        select
            step, replace(code, '_', ' '), count(*),
            first(message order by abs(amount) desc, message)
        from {diagnostics} group by all order by all
        """
    )
    if not kinds:
        return Section("Warnings", "The build raised no warnings.")
    table = Table("", ["Step", "Kind", "Number", "The largest"], kinds)
    return Section("Warnings", "The diagnostics table lists each of them.", [table])

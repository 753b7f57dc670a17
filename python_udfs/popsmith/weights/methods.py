"""Real weights for one partition of a job, by the chosen method."""

from collections.abc import Callable
from dataclasses import dataclass

from popsmith.core.arrays import Floats
from popsmith.core.errors import PopsmithError
from popsmith.weights import feasibility
from popsmith.weights.calibration import newton, proportional
from popsmith.weights.calibration.convergence import Iteration
from popsmith.weights.cell_sums import zone_totals
from popsmith.weights.iterating import IterationOptions, Report, iteration_for, report_on
from popsmith.weights.job import Job, Partition
from popsmith.weights.optimal import optimal_weights
from popsmith.weights.penalised import penalised_weights
from popsmith.weights.problem import Problem, RealWeights

METHODS: dict[str, Callable[[Problem, Iteration], RealWeights]] = {
    "optimal": lambda problem, _: optimal_weights(problem, newton.exact_weights(problem)),
    "penalised": lambda problem, _: penalised_weights(problem),
    "linear": newton.linear_weights,
    "truncated": newton.truncated_weights,
    "raking": newton.raking_weights,
    "logit": newton.logit_weights,
    "ipu": proportional.ipu_weights,
    "ipu2": proportional.ipu2_weights,
}


@dataclass(frozen=True)
class Options:
    method: str
    integerise: str
    seed: int
    max_persons: int
    weight_source: str  # for messages, like the next
    strata_source: str
    iteration: IterationOptions


@dataclass(frozen=True)
class Note:
    """A warning for the diagnostics mart."""

    code: str
    zone: str
    amount: float
    message: str


@dataclass(frozen=True)
class Fit:
    real: RealWeights
    totals: Floats  # zone x control
    reports: list[Report]  # one for a calibration method, else none
    notes: list[Note]


def fit(job: Job, partition: Partition, options: Options) -> Fit:
    problem, method = partition.problem, options.method
    real = METHODS[method](problem, iteration_for(job, partition, options.iteration))
    reports, notes = [], []
    if real.convergence:
        reports = [report_on(job, partition, real.convergence, options.iteration)]
        notes = _calibration_notes(real, reports[0], options)
    totals = zone_totals(problem, real.weights)
    feasibility.check_hard_totals(job, partition, problem.sum_by_cell(totals), "real")
    return Fit(real, totals, reports, notes)


def _calibration_notes(real: RealWeights, report: Report, options: Options) -> list[Note]:
    method, notes = options.method, []
    if not report.converged:
        if options.iteration.if_not_converged == "fail":
            raise PopsmithError(
                f"{report.failure(method)} Check that the targets agree and that the survey has "
                "rows for them, widen the bounds, or raise `max_iterations`. `method: optimal` "
                "finds the least error, and `if_not_converged: warn` keeps these weights."
            )
        miss = report.achieved - report.target
        notes.append(Note("not_converged", report.zone, miss, report.failure(method)))
    if real.weights.min() < 0:
        message = f"In zone {report.zone}, method '{method}' gives some negative weights."
        if options.integerise != "none":
            raise PopsmithError(
                f"{message} They cannot be drawn: use `method: truncated`, or `integerise: none`."
            )
        negative = float(real.weights[real.weights < 0].sum())
        notes.append(Note("negative_weights", report.zone, negative, message))
    return notes

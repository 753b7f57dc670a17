"""Whether the models in a warehouse make a run that may be published."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from popsmith.core.errors import MOST_VALUES_SHOWN

TESTS_FAILED = "These tests failed"


@dataclass(frozen=True)
class Node:
    """A model or an error-level test. Nodes are known by dbt's unique ids."""

    name: str
    parents: list[str]


@dataclass(frozen=True)
class Build:
    """A model's latest build."""

    run_id: int
    settings_digest: str


@dataclass(frozen=True)
class Outcome:
    """A test's latest result, and the newest run at that time."""

    run_id: int
    passed: bool


@dataclass(frozen=True)
class Verdict:
    status: str
    reason: str | None
    is_whole: bool  # its models belong together, whatever the tests say


@dataclass(frozen=True)
class Warehouse:
    models: Mapping[str, Node]
    tests: Mapping[str, Node]
    builds: Mapping[str, Build]
    outcomes: Mapping[str, Outcome]
    settings_digest: str
    inputs_changed: bool = False  # since they were planned

    def stale_models(self) -> list[str]:
        """Those that are missing, older than a parent, or built with other settings or inputs."""
        stale = [
            node.name
            for model, node in self.models.items()
            if (build := self.builds.get(model)) is None
            or build.settings_digest != self.settings_digest
            or build.run_id < self._last_built(node.parents)
        ]
        return stale or (["stg_plan"] if self.inputs_changed else [])

    def judge(self, broken: list[str]) -> Verdict:
        """`broken` names the models that this command failed to build."""
        stale = [] if broken else self.stale_models()
        failed, untested = [], []
        for test, node in self.tests.items():
            outcome = self.outcomes.get(test)
            if outcome is None or outcome.run_id < self._last_built(node.parents):
                untested.append(node.name)
            elif not outcome.passed:
                failed.append(node.name)
        for status, finding, names in (
            ("failed", TESTS_FAILED, failed),
            ("failed", "These models failed or were skipped", broken),
            ("incomplete", "These models are missing or out of date", stale),
            ("untested", "These tests have not run", untested),
        ):
            if names:
                return Verdict(status, f"{finding}: {_some(names)}.", not (broken or stale))
        return Verdict("passed", None, True)

    def _last_built(self, models: Iterable[str]) -> int:
        return max((self.builds[m].run_id for m in models if m in self.builds), default=0)


def awaits_tests(run: Mapping[str, Any]) -> bool:
    """Tests alone can settle a run, but only one that built all it was asked to."""
    has_failed_tests = run["status"] == "failed" and run["reason"].startswith(TESTS_FAILED)
    return not run["is_pruned"] and (run["status"] == "untested" or has_failed_tests)


def settle_run(
    run: dict[str, Any],
    attempted: dict[str, str],
    nodes: dict[str, dict[str, Any]],
    build_log: list[dict[str, Any]],
    test_log: list[dict[str, Any]],
    settings_digest: str,
    inputs_changed: bool = False,
) -> dict[str, Any] | None:
    """What to record for the newest run after a command, or None to leave it as it is.

    `attempted` has the status of each model that the command tried to build. `models` in the
    answer are those whose builds count as the run's. If they come from several commands,
    `is_mixed` asks the caller to check that the inputs are still those that were planned.
    """
    if not (attempted or awaits_tests(run)):
        return None
    models, tests = (
        {
            key: Node(own["name"], own["parents"])
            for key, own in nodes.items()
            if own["kind"] == kind
        }
        for kind in ("model", "test")
    )
    builds = {
        row["model"]: Build(row["run_id"], row["settings_digest"])
        for row in build_log
        if row["model"] in models
    }
    outcomes = {row["test"]: Outcome(row["run_id"], row["passed"]) for row in test_log}
    warehouse = Warehouse(models, tests, builds, outcomes, settings_digest, inputs_changed)
    verdict = warehouse.judge(
        [models[model].name for model, status in attempted.items() if status != "success"]
    )
    if not (attempted or verdict.is_whole):
        return None
    return asdict(verdict) | {
        "run_id": run["run_id"],
        "models": [m for m, b in builds.items() if verdict.is_whole or b.run_id == run["run_id"]],
        "is_mixed": verdict.is_whole and len({build.run_id for build in builds.values()}) > 1,
    }


def _some(names: list[str]) -> str:
    rest = len(names) - MOST_VALUES_SHOWN
    return ", ".join(sorted(names)[:MOST_VALUES_SHOWN]) + (f" and {rest} more" if rest > 0 else "")

"""The gate: a state machine that learns from each dbt command, and judges the newest run.

A run passes when every tracked model was built to its end, from whole data, with the present
settings and after its parents; every error-level test that reads one has passed on those builds;
and no test on an input is failing, or has failed since the models that read it were built.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from popsmith.core.errors import MOST_VALUES_SHOWN
from popsmith.runs.graph import Graph

MODELS_FAILED = "These models failed or were skipped"
# In place of a settings digest, for a build that no run may use.
FAILED, PARTIAL = "failed", "partial"


@dataclass(frozen=True)
class Command:
    statuses: Mapping[str, str]  # dbt's, of each node that it selected
    settings_digest: str
    flag: str | None = None  # with which it read less than the whole data


@dataclass(frozen=True)
class Run:
    run_id: int
    status: str
    reason: str | None = None
    is_pruned: bool = False

    @property
    def awaits_tests(self) -> bool:
        """Tests alone can settle a run, but only one that built all it was asked to."""
        only_tests_failed = self.status == "failed" and MODELS_FAILED not in str(self.reason)
        return not self.is_pruned and (self.status == "untested" or only_tests_failed)


@dataclass(frozen=True)
class Build:
    run_id: int
    settings_digest: str


@dataclass(frozen=True)
class Verdict:
    run_id: int
    status: str
    reason: str | None
    models: list[str]  # whose builds count as the run's
    is_recorded: bool  # or else the run stays as it was
    rests_on_inputs: bool  # it holds only if the inputs are still those that were planned


@dataclass
class Gate:
    graph: Graph
    builds: dict[str, Build] = field(default_factory=dict)  # each tracked model's latest
    # By test, the newest run when it last failed, and when it passed after that.
    failures: dict[str, int] = field(default_factory=dict)
    passes: dict[str, int] = field(default_factory=dict)
    partial: set[str] = field(default_factory=set)  # the host's models that lack rows

    def step(self, command: Command, run: Run, inputs_changed: bool = False) -> Verdict | None:
        """`run` is the newest. `builds` has the command's own already, as models log them."""
        # A dry run leaves the tracked models as they are.
        attempted = [] if command.flag == "--empty" else self._tracked(command.statuses)
        for node in self.graph.in_order(command.statuses):
            if node in attempted:
                self._note_build(node, command, run)
            elif self.graph.is_test(node):
                self._note_test(node, command, run)
            elif node not in self.graph.tracked:
                self._note_host_model(node, command)
        is_tested = not command.flag and not self.graph.tests.isdisjoint(command.statuses)
        if attempted or (is_tested and run.awaits_tests):
            return self._judge(command, run, attempted, inputs_changed)
        return None

    def _note_build(self, model: str, command: Command, run: Run) -> None:
        if self._last_built([model]) != run.run_id:
            return
        # A post-hook can fail after the table was committed, as under --warn-error.
        if command.statuses[model] != "success":
            self.builds[model] = Build(run.run_id, FAILED)
        elif command.flag or self._reads_partial(model):
            self.builds[model] = Build(run.run_id, PARTIAL)

    def _note_host_model(self, model: str, command: Command) -> None:
        if command.statuses[model] != "success":
            return
        if command.flag or self._reads_partial(model):
            self.partial.add(model)
        else:
            self.partial.discard(model)

    def _note_test(self, test: str, command: Command, run: Run) -> None:
        status, read = command.statuses[test], self._tracked(self.graph.parents(test))
        if status == "skipped" or command.flag or self._reads_partial(test):
            return
        if not all(self._has_digest(model, command.settings_digest) for model in read):
            return
        # A test that only warns has the status `fail` under --warn-error.
        if status == "fail" or (status == "error" and self.graph.is_error_level(test)):
            self.failures[test] = run.run_id
            self.passes.pop(test, None)
        elif read or test in self.failures:
            self.passes[test] = run.run_id

    def _judge(
        self, command: Command, run: Run, attempted: list[str], inputs_changed: bool
    ) -> Verdict:
        graph, digest = self.graph, command.settings_digest
        broken = [model for model in attempted if command.statuses[model] != "success"]
        partial = [model for model in graph.tracked if self._has_digest(model, PARTIAL)]
        stale = [
            model
            for model in graph.tracked
            if not self._has_digest(model, digest)
            or self._last_built([model]) < self._last_built(graph.parents(model))
        ] or (["stg_plan"] if inputs_changed else [])

        failed, untested, refuted = [], [], set()
        for test in graph.output_tests:
            since = self._last_built(graph.parents(test))
            if self.passes.get(test, -1) >= since:
                continue
            if self.failures.get(test, -1) >= since:
                failed.append(test)
            elif graph.is_error_level(test):
                untested.append(test)
        for test in self.failures.keys() & graph.input_tests:
            if test not in self.passes:
                failed.append(test)
            readers = graph.input_tests[test]
            refuted |= {m for m in readers if self._last_built([m]) <= self.failures[test]}

        findings: list[tuple[str, str, Iterable[str]]] = [
            ("failed", "These tests failed", failed),
            ("failed", MODELS_FAILED, broken),
            ("incomplete", f"These models read only part of the data{self._why(command)}", partial),
            ("incomplete", "These models are missing or out of date", stale),
            ("incomplete", "These models were built from input that failed a test", refuted),
            ("untested", "These tests have not run", untested),
        ]
        found = [(kind, f"{text}: {self._some(nodes)}.") for kind, text, nodes in findings if nodes]
        status, reason = found[0] if found else ("passed", None)
        if failed and broken:
            reason = f"{found[0][1]} {found[1][1]}"
        is_whole = not (broken or stale)
        built = {model: self._last_built([model]) for model in graph.tracked}
        is_mixed = len(set(built.values())) > 1
        is_tested_later = not attempted and bool(graph.input_tests)
        return Verdict(
            run.run_id,
            status,
            reason,
            [model for model in built if is_whole or built[model] == run.run_id],
            is_recorded=is_whole or bool(attempted),
            rests_on_inputs=is_whole and not failed and (is_mixed or is_tested_later),
        )

    def _why(self, command: Command) -> str:
        if command.flag:
            return f", because of {command.flag}"
        inputs = self.partial & set().union(*map(self.graph.read_by, self.graph.tracked))
        return f", as {self._some(inputs)} must be built in full" if inputs else ""

    def _reads_partial(self, node: str) -> bool:
        return any(
            table in self.partial or self._has_digest(table, PARTIAL)
            for table in self.graph.read_by(node)
        )

    def _has_digest(self, model: str, digest: str) -> bool:
        return model in self.builds and self.builds[model].settings_digest == digest

    def _tracked(self, nodes: Iterable[str]) -> list[str]:
        return [node for node in nodes if node in self.graph.tracked]

    def _last_built(self, models: Iterable[str]) -> int:
        return max((self.builds[m].run_id for m in models if m in self.builds), default=-1)

    def _some(self, nodes: Iterable[str]) -> str:
        names = sorted(map(self.graph.name, nodes))
        rest = len(names) - MOST_VALUES_SHOWN
        return ", ".join(names[:MOST_VALUES_SHOWN]) + (f" and {rest} more" if rest > 0 else "")

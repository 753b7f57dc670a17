"""Random sequences of dbt commands, through the gate and through a plain model of its rule.

The gate has only logs and run numbers. The model looks at the tables themselves.
"""

import random
from collections import Counter
from dataclasses import dataclass, field

from popsmith.runs.logs import settle_command

# In the order in which dbt builds them: kind and parents.
PROJECT = {
    "survey": ("table", []),
    "survey_test": ("test", ["survey"]),
    "clean": ("view", ["survey"]),
    "plan": ("tracked", ["clean"]),
    "warnings": ("tracked", ["plan"]),
    "mart": ("tracked", ["plan"]),
    "mart_test": ("test", ["mart"]),
    "mart_warning": ("warning", ["mart"]),
    "adults": ("table", ["mart"]),
    "adults_test": ("test", ["adults"]),
    "joint_test": ("test", ["mart", "adults"]),
}
TRACKED = ["plan", "warnings", "mart"]
TESTS = [name for name, (kind, _) in PROJECT.items() if kind in ("test", "warning")]
MODELS = [name for name in PROJECT if name not in TESTS]
NODES = {
    f"model.{name}": {"kind": kind, "name": name, "parents": [f"model.{p}" for p in parents]}
    for name, (kind, parents) in PROJECT.items()
}


@dataclass
class Command:
    selected: list[str]
    flag: str | None
    settings: str
    faults: dict[str, str]  # by node: `error`, `fail`, or `refused` after its table was committed
    is_killed: bool

    def statuses(self):
        found = {}
        for name in self.selected:
            own = self.faults.get(name, "pass" if name in TESTS else "success")
            is_blocked = any(self._blocks(parent, name, found) for parent in PROJECT[name][1])
            found[name] = "skipped" if is_blocked else own
        return found

    def _blocks(self, parent, child, found):
        tests = [] if child in TESTS else [t for t in TESTS if PROJECT[t][1] == [parent]]
        is_bad = any(found.get(n, "pass") not in ("pass", "success") for n in [parent, *tests])
        return is_bad or any(self._blocks(above, child, found) for above in PROJECT[parent][1])

    def builds(self):
        """The tracked models whose tables it replaces."""
        written = [n for n, status in self.statuses().items() if status in ("success", "refused")]
        return [] if self.flag == "--empty" else [name for name in written if name in TRACKED]

    @property
    def makes_a_run(self):
        return self.flag != "--empty" and any(name in TRACKED for name in self.selected)


def random_command(rng):
    pool = rng.choice([list(PROJECT), list(PROJECT), MODELS, TESTS])
    share = rng.choice([1, 1, 0.7, 0.3])
    kinds = {name: ["fail"] if name in TESTS else ["error"] for name in PROJECT}
    kinds["warnings"] = ["error", "refused"]
    return Command(
        [name for name in pool if rng.random() < share],
        None if pool is TESTS else rng.choice([None] * 8 + ["--empty", "--sample"]),
        rng.choice(["usual"] * 9 + ["other"]),
        {name: rng.choice(kinds[name]) for name in PROJECT if rng.random() < 0.05},
        rng.random() < 0.05,
    )


@dataclass(eq=False)
class Table:
    settings: str = ""
    is_whole: bool = True
    is_sound: bool = True  # its build was seen to succeed, and its input has not failed a test
    parent: "Table | None" = None
    results: dict[str, str] = field(default_factory=dict)


class PlainModel:
    def __init__(self):
        self.tables = {name: Table() for name in MODELS}
        self.input_fails = self.awaits_tests = False

    def publishes(self, command):
        statuses, tables = command.statuses(), self.tables
        for name in command.selected:
            if command.flag and name in MODELS and name not in TRACKED:
                tables[name].is_whole = False
        if command.is_killed:
            for name in command.builds():
                tables[name] = Table(is_sound=False)
            self.awaits_tests &= not command.builds()
            return False

        for name, status in statuses.items():
            is_whole = not command.flag and all(map(self._is_whole, PROJECT[name][1]))
            if name in command.builds():
                is_sound = status == "success"
                tables[name] = Table(command.settings, is_whole or not is_sound, is_sound)
                tables[name].parent = tables["plan"]
            elif name in TESTS and status != "skipped" and is_whole:
                self._note(name, status, command.settings)
            elif status == "success" and name not in TRACKED:
                tables[name].is_whole = is_whole

        is_tested = not command.flag and set(statuses) & (set(TESTS) - {"adults_test"})
        if not (command.makes_a_run or (is_tested and self.awaits_tests)):
            return False
        is_built = all(statuses.get(name, "success") == "success" for name in TRACKED) and all(
            table.is_whole
            and table.is_sound
            and table.settings == command.settings
            and table.parent is tables["plan"]
            for table in map(tables.get, TRACKED)
        )
        results = tables["mart"].results
        is_good = (
            is_built
            and not self.input_fails
            and results.get("mart_test") == results.get("joint_test") == "pass"
            and results.get("mart_warning") != "fail"
        )
        self.awaits_tests = not is_good and (is_built or not command.makes_a_run)
        return is_good

    def _is_whole(self, name):
        return self.tables[name].is_whole and (name != "clean" or self.tables["survey"].is_whole)

    def _note(self, test, status, settings):
        if test == "survey_test":
            self.input_fails = status == "fail"
            for name in TRACKED:
                self.tables[name].is_sound &= not self.input_fails
        elif "mart" in PROJECT[test][1] and self.tables["mart"].settings == settings:
            self.tables["mart"].results[test] = status


class Store:
    """What the hooks and materializations do around the gate."""

    def __init__(self):
        self.runs, self.builds, self.tests, self.partial = [], {}, [], []

    def publishes(self, command):
        if command.selected != [name for name in command.selected if name in TESTS]:
            for run in self.runs:
                run["status"] = run["status"].replace("running", "interrupted")
        if command.flag:
            self.partial += [f"model.{n}" for n in command.selected if n not in TRACKED]
        if command.builds() if command.is_killed else command.makes_a_run:
            self.runs.append({"run_id": len(self.runs) + 1, "status": "running"})
        for name in command.builds():
            build = {"run_id": len(self.runs), "settings_digest": command.settings}
            self.builds[f"model.{name}"] = build | {"model": f"model.{name}"}
        if command.is_killed:
            return False

        statuses = {
            f"model.{name}": status.replace("refused", "error")
            for name, status in command.statuses().items()
        }
        facts = {"statuses": statuses, "settings_digest": command.settings, "flag": command.flag}
        builds = list(self.builds.values())
        settled = settle_command(NODES, facts, self.runs, builds, self.tests, self.partial)
        self.tests, self.partial = settled["test_log"], settled["partial_models"]
        self.builds |= {build["model"]: build for build in settled["voided"]}
        verdict = settled["verdict"]
        if not (verdict and verdict["is_recorded"]):
            return False
        self.runs[-1] |= {"status": verdict["status"], "reason": verdict["reason"]}
        return verdict["status"] == "passed"


def test_the_gate_publishes_exactly_when_the_plain_rule_does():
    seen = Counter()
    for seed in range(400):
        rng, model, store = random.Random(seed), PlainModel(), Store()
        for step in range(14):
            command = random_command(rng)
            is_published = store.publishes(command)
            assert is_published == model.publishes(command), (seed, step, command)
            seen[is_published, len(command.builds())] += 1
    # Runs were published and withheld by whole builds, by partial ones, and by tests alone.
    assert min(seen[published, built] for published in (True, False) for built in (0, 1, 3)) >= 10

"""The gate's state, to and from the rows of the store's logs."""

from dataclasses import asdict
from typing import Any

from popsmith.runs.graph import Graph, Node
from popsmith.runs.verdict import FAILED, Build, Command, Gate, Run

Row = dict[str, Any]


def settle_command(
    nodes: dict[str, Row],
    command: Row,
    run_log: list[Row],
    build_log: list[Row],
    test_log: list[Row],
    partial_models: list[str],
    inputs_changed: bool = False,
) -> Row:
    """The logs after a command, the builds that it has made void, and its verdict if it has one."""
    # Nobody saw how an interrupted command's models ended.
    interrupted = {run["run_id"] for run in run_log if run["status"] == "interrupted"}
    builds = {
        row["model"]: Build(
            row["run_id"], FAILED if row["run_id"] in interrupted else row["settings_digest"]
        )
        for row in build_log
    }
    gate = Gate(
        Graph({key: Node(**node) for key, node in nodes.items()}),
        dict(builds),
        failures={row["test"]: row["run_id"] for row in test_log if not row["passed"]},
        passes={row["test"]: row["run_id"] for row in test_log if row["passed"]},
        partial={model for model in partial_models if model.startswith("model.")},
    )
    newest = max((Run(**run) for run in run_log), key=lambda run: run.run_id, default=Run(0, ""))
    verdict = gate.step(Command(**command), newest, inputs_changed)
    return {
        "verdict": verdict and asdict(verdict),
        "voided": [{"model": m} | asdict(b) for m, b in gate.builds.items() if b != builds[m]],
        "test_log": [
            {"run_id": run_id, "test": test, "passed": passed}
            for passed, results in ((False, gate.failures), (True, gate.passes))
            for test, run_id in results.items()
        ],
        "partial_models": sorted(gate.partial),
    }

"""Which runs give up their tables."""

from typing import Any

from popsmith.core.errors import PopsmithError


def runs_to_prune(
    run_log: list[dict[str, Any]], keep: Any, named: list[int] | None, scenario: str | None = None
) -> list[int]:
    """The ids in `named`, or else the scenario's runs from before its `keep` newest good ones.

    The published run and labelled ones stay.
    """
    is_count = type(keep) is int and keep >= 1
    if not (is_count if named is None else keep is None):
        raise PopsmithError(
            "prune_runs takes either `keep`, how many good runs to keep (1 or more), or "
            "`runs`, those to delete."
        )
    if named is None:
        own = [run for run in run_log if run["scenario"] == scenario and not run["is_pruned"]]
        good = sorted(run["run_id"] for run in own if run["status"] == "passed")
        oldest_kept = min(good[-keep:], default=0)
        unpinned = (run["run_id"] for run in own if not (run["is_published"] or run["label"]))
        return sorted(run_id for run_id in unpinned if run_id < oldest_kept)
    for run in run_log:
        if run["is_published"] and run["run_id"] in named:
            raise PopsmithError(
                f"Run {run['run_id']} is published, and cannot be pruned. Publish another first."
            )
    return sorted(set(named))

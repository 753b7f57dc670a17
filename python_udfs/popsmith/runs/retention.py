"""Which runs give up their tables."""

from typing import Any

from popsmith.core.errors import PopsmithError


def runs_to_prune(run_log: list[dict[str, Any]], keep: Any, named: list[int] | None) -> list[int]:
    """The ids in `named`, or else of all but the `keep` newest, the published and the labelled."""
    is_count = type(keep) is int and keep >= 1
    if not (is_count if named is None else keep is None):
        raise PopsmithError(
            "prune_runs takes either `keep`, how many of the newest runs to keep (1 or more), or "
            "`runs`, those to delete."
        )
    if named is None:
        kept = sorted((run for run in run_log if not run["is_pruned"]), key=lambda r: r["run_id"])
        return [run["run_id"] for run in kept[:-keep] if not (run["is_published"] or run["label"])]
    for run in run_log:
        if run["is_published"] and run["run_id"] in named:
            raise PopsmithError(
                f"Run {run['run_id']} is published, and cannot be pruned. Publish another first."
            )
    return sorted(set(named))

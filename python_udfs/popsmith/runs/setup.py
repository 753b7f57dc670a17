"""What a project's own configuration must leave intact, and the names of its scenarios."""

import re
from collections.abc import Iterator
from typing import Any

from popsmith.core.errors import PopsmithError, suggestion

RESERVED_NAMES = ("base", "latest", "published")


def check_models(models: list[dict[str, str]], database: str, is_dry_run: bool) -> None:
    """`database` is the store's. dbt's `table` and `view` are adopted after they have run."""
    for model in models:
        name, made = model["name"], model["materialized"]
        if not made.startswith("popsmith") and (is_dry_run or made not in ("table", "view")):
            raise PopsmithError(
                f"popsmith cannot build {name} with `+materialized: {made}`"
                f"{' and --empty' if is_dry_run else ''}. In dbt_project.yml, set "
                "`+materialized: popsmith_work` under `models: popsmith:`, and none below that."
            )
        if model["database"].casefold() != database.casefold():
            raise PopsmithError(
                f"`+database` puts {name} in '{model['database']}', but popsmith's runs in "
                f"'{database}'. DuckDB writes to one database at a time: set `+database` once, "
                "under `models: popsmith:`."
            )


def check_settings(
    settings: Any, scenarios: Any, scenario: str | None, labels: list[str | None]
) -> None:
    """`settings` have the overrides of `scenario` already. Other scenarios' are not checked."""
    scenarios = {} if scenarios is None else scenarios
    if not isinstance(scenarios, dict):
        raise PopsmithError("popsmith.scenarios should map each scenario's name to its settings.")
    for name, overrides in scenarios.items():
        if name in RESERVED_NAMES or not re.fullmatch(r"[a-z][a-z0-9_]*", name):
            raise PopsmithError(
                f"popsmith.scenarios: '{name}' cannot name a scenario. Use small letters, digits "
                f"and _, start with a letter, and avoid {', '.join(RESERVED_NAMES)}."
            )
        if not isinstance(overrides, dict | None):
            raise PopsmithError(
                f"popsmith.scenarios.{name} should be a mapping of settings, not {overrides!r}."
            )
        if name in labels:
            raise PopsmithError(
                f"popsmith.scenarios: '{name}' is also a run's label. Rename the scenario, or "
                "remove the label with `label_run`."
            )
    if scenario is not None and scenario not in scenarios:
        raise PopsmithError(
            f"popsmith_scenario: there is no '{scenario}' in popsmith.scenarios. "
            + suggestion(scenario, [*scenarios, "base"])
        )
    for path, text in _texts(settings, "popsmith"):
        if call := re.search(r"\{\{\s*env_var\s*\(.*?\}\}", text, re.DOTALL):
            raise PopsmithError(
                f"{path}: {call[0]} has no value. Set that environment variable, or write "
                "{{ env_var('NAME', 'default') }}. Secrets and other Jinja are not filled in."
            )


def _texts(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, dict):
        for key, part in value.items():
            yield path, key
            yield from _texts(part, f"{path}.{key}")
    elif isinstance(value, list):
        for index, part in enumerate(value):
            yield from _texts(part, f"{path}[{index}]")

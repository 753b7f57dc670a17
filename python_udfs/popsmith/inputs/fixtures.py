"""The fixtures of dbt's unit tests, as tables that can be planned from.

dbt gives the tested model only the name of a CTE, which it fills in later. The rows are in the
manifest that it wrote at the start of the command.
"""

import json
import re
from pathlib import Path
from typing import Any

from popsmith.core.errors import PopsmithError
from popsmith.core.sql_text import identifier, literal
from popsmith.inputs.catalog import Catalog

Node = dict[str, Any]


def fixture_sql(
    catalog: Catalog, folders: list[str], invocation_id: str, test: str, cte: str
) -> str:
    """A subquery with the rows that the unit test `test` puts in the CTE."""
    path = Path(*folders, "manifest.json")
    manifest = json.loads(path.read_text(encoding="utf-8")) if path.is_file() else None
    if not manifest or manifest["metadata"]["invocation_id"] != invocation_id:
        raise PopsmithError(
            f"popsmith reads a unit test's fixtures from {path}, which this command has not "
            "written. Leave out --no-write-json, and set any other folder with --target-path."
        )
    definition = manifest["unit_tests"][test]
    tested = manifest["nodes"][definition["depends_on"]["nodes"][0]]
    nodes = manifest["nodes"] | manifest["sources"]
    for parent in (nodes[key] for key in tested["depends_on"]["nodes"] if key in nodes):
        for given in definition["given"]:
            if _is_fixture_of(parent, given["input"], cte):
                return f"({_rows_sql(catalog, parent, given)})"
    raise PopsmithError(f"The unit test {definition['name']} has no fixture for {cte}.")


def _is_fixture_of(node: Node, call: str, cte: str) -> bool:
    names = re.findall(r"""[(,]\s*['"]([^'"]+)['"]""", call)
    if node["resource_type"] == "source":
        own = [node["source_name"], node["name"]]
        return names == own and cte in (f"__dbt__cte__{n}" for n in (own[1], "__".join(own)))
    return names[-1:] == [node["name"]] and cte == f"__dbt__cte__{node['alias']}"


def _rows_sql(catalog: Catalog, node: Node, given: Node) -> str:
    """As dbt makes them: with the real table's columns and types, and NULL where none is given."""
    if given["format"] == "sql":
        return f"{given['rows']}\n"
    if not node["relation_name"]:
        raise PopsmithError(f"{node['name']} is ephemeral, so its fixture needs `format: sql`.")
    types = {row[0]: row[1] for row in catalog.query(f"describe from {node['relation_name']}")}

    def select(row: dict[str, Any]) -> str:
        cells = {name.lower(): literal(str(v)) for name, v in row.items() if v is not None}
        return "select " + ", ".join(
            f"{cells.get(name.lower(), 'null')}::{kind} as {identifier(name)}"
            for name, kind in types.items()
        )

    return " union all ".join(map(select, given["rows"])) or f"{select({})} limit 0"

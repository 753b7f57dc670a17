"""Fixtures of dbt's unit tests that cannot be planned from."""

import json

import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.fixtures import fixture_sql

SURVEY = {"resource_type": "model", "name": "survey", "alias": "survey", "relation_name": None}
MANIFEST = {
    "metadata": {"invocation_id": "now"},
    "sources": {},
    "nodes": {"survey": SURVEY, "weights": {"depends_on": {"nodes": ["survey"]}}},
    "unit_tests": {
        "meets": {
            "name": "meets",
            "depends_on": {"nodes": ["weights"]},
            "given": [{"input": "ref('survey')", "format": "dict", "rows": []}],
        }
    },
}


@pytest.mark.parametrize(
    ("invocation", "cte", "message"),
    [
        ("later", "__dbt__cte__survey", "Leave out --no-write-json"),
        ("now", "__dbt__cte__zones", "meets has no fixture for __dbt__cte__zones"),
        ("now", "__dbt__cte__survey", "survey is ephemeral, so its fixture needs `format: sql`"),
    ],
)
def test_a_fixture_that_cannot_be_read_is_refused(tmp_path, invocation, cte, message):
    (tmp_path / "manifest.json").write_text(json.dumps(MANIFEST))
    with pytest.raises(PopsmithError, match=message):
        fixture_sql(None, [str(tmp_path)], invocation, "meets", cte)

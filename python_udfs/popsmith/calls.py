"""`popsmith_call`: lets a macro run a check or a planner while it renders, through JSON."""

import json
import pkgutil
import re
from typing import TYPE_CHECKING, Any

from popsmith.core.errors import PopsmithError
from popsmith.core.udf import Context, Udf

if TYPE_CHECKING:
    import pyarrow as pa


def answer(context: Context, name: str, request: dict[str, Any]) -> dict[str, Any]:
    """`name` is `module:function` within popsmith. Given tables, it takes a catalog first."""
    if not re.fullmatch(r"[a-z][a-z_.]*:[a-z][a-z_]*", name):
        raise ValueError(f"{name} does not name a function of popsmith.")
    path, arguments = f"popsmith.{name}", request["arguments"]
    try:
        if request["tables"] is None:
            return {"result": pkgutil.resolve_name(path)(**arguments)}
        from popsmith.inputs.catalog import Catalog

        catalog = Catalog(request["tables"], context.query, context.workers.report)
        with catalog.reading_ahead():  # while the planner's libraries load
            return {"result": pkgutil.resolve_name(path)(catalog, **arguments)}
    except PopsmithError as error:
        return {"error": str(error)}


def _run(context: Context, names: "pa.ChunkedArray", requests: "pa.ChunkedArray") -> "pa.Array":
    from popsmith.core.arrow import to_arrow

    calls = zip(names.to_pylist(), requests.to_pylist(), strict=True)
    return to_arrow([json.dumps(answer(context, name, json.loads(text))) for name, text in calls])


UDFS = [Udf("popsmith_call", ["VARCHAR", "VARCHAR"], "VARCHAR", _run)]

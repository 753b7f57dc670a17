"""The SQL functions: adapters between Arrow and the algorithms. Each module lists its `UDFS`.

Every dbt command imports these modules, so they import the algorithms only when called.
"""

import importlib
import pkgutil

from popsmith.udfs.definition import Udf


def all_udfs() -> list[Udf]:
    modules = (
        importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)
    )
    return [udf for module in modules for udf in getattr(module, "UDFS", [])]

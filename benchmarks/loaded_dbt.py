"""The dbt command, in a process that has loaded the libraries which popsmith uses."""

import importlib

LIBRARIES = ("pandas", "pyarrow", "scipy.sparse.linalg", "scipy.special", "sqlglot")


def main() -> None:
    from dbt.cli.main import cli
    from numba.core.registry import cpu_target

    for library in LIBRARIES:
        importlib.import_module(library)
    # numba loads most of itself at the first call of a compiled function.
    cpu_target.target_context.refresh()
    cli()


if __name__ == "__main__":
    main()

"""The dbt command, in a process that has loaded the libraries which popsmith uses."""

import importlib

LIBRARIES = ("pandas", "pyarrow", "scipy.sparse.linalg", "scipy.special", "sqlglot")


def main() -> None:
    import numba
    from dbt.cli.main import cli

    for library in LIBRARIES:
        importlib.import_module(library)
    # numba loads most of itself at the first call of a compiled function.
    numba.njit(lambda: 0)()
    cli()


if __name__ == "__main__":
    main()

"""Runs the benchmarks: `make bench`, or `make bench ONLY="oregon"` for some."""

import compileall
import importlib
import pkgutil
import sys
import tempfile
from pathlib import Path

import benchmarks
from benchmarks.harness import PACKAGE, Skipped


def main(wanted: list[str]) -> None:
    modules = {
        found.name: importlib.import_module(f"benchmarks.{found.name}")
        for found in pkgutil.iter_modules(benchmarks.__path__)
        if not found.name.startswith("_")
    }
    runnable = {name: module for name, module in modules.items() if hasattr(module, "run")}
    if unknown := set(wanted) - set(runnable):
        sys.exit(f"No benchmark {', '.join(sorted(unknown))}. There are: {', '.join(runnable)}.")
    # As pip does for the peers, but not for an editable install.
    compileall.compile_dir(PACKAGE / "python_udfs", quiet=1)
    for name in wanted or runnable:
        print(f"\n## {name}", flush=True)
        with tempfile.TemporaryDirectory() as scratch:
            try:
                for label, value in runnable[name].run(Path(scratch)):
                    print(f"{label:<58}{value}", flush=True)
            except Skipped as reason:
                print(f"skipped: {reason}")


if __name__ == "__main__":
    main(sys.argv[1:])

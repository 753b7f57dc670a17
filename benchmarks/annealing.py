"""Annealing the EU-SILC population to region x sex x citizenship, as it is and x 100."""

from pathlib import Path

import pandas as pd

from benchmarks.eusilc import scaled_case
from benchmarks.harness import Lines, Project, data_folder

MARGINS = Path("eusilc") / "margins_region_sex_citizenship.csv"


def run(scratch: Path) -> Lines:
    seconds = {}
    for factor in (1, 100):
        margins = pd.read_csv(data_folder() / MARGINS)
        table = scratch / f"margins_{factor}.csv"
        margins.assign(freq=margins["freq"] * factor).to_csv(table, index=False)
        control = {"zone": "db040", "level": "person", "by": ["rb090", "pb220a"], "count": "freq"}
        variables = scaled_case(factor)
        route = variables["popsmith"]["simulate"]
        del route["continuous"], route["components"]
        route["anneal"] = {"controls": [{"table": str(table), **control}]}

        project = Project(scratch / f"x{factor}", variables)
        if factor == 1:
            project.run()  # compiles the solvers
        build = project.run_route()
        loaded = project.run_route(loaded=True).by_model["simulate_annealed"]
        sorting, solving = (build.by_model[f"simulate_{name}"] for name in ("pool", "annealed"))
        seconds[factor] = sorting + solving
        error = project.value("select sum(absolute_error) from main_popsmith.fit_cells")
        yield f"x {factor}: TAE", f"{error:.0f}"
        yield f"x {factor}: sorting households into kinds", f"{sorting:.1f} s"
        yield (
            f"x {factor}: the solver's model",
            f"{loaded:.1f} s; {solving:.1f} s with loading libraries",
        )
        yield f"x {factor}: all models", f"{build.seconds:.1f} s, {build.process.peak_gb:.2f} GB"
    yield "x 100 takes", f"{seconds[100] / seconds[1]:.1f} times as long"

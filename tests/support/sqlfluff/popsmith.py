"""Stands in for the package's macros while SQLFluff renders a model, which it does without dbt."""

_EXPRESSIONS = {
    "input_fingerprints",
    "literal",
    "identifier",
    "uniform",
    "random_key",
    "exact_sum",
    "refuse",
}


def population_cells():
    return {"reweighted": "reweight_cells"}


def store():
    return {"run_log": "run_log"}


def __getattr__(name):
    if name.startswith("__"):
        raise AttributeError(name)
    return lambda *arguments, **options: "null" if name in _EXPRESSIONS else "select 1 as stand_in"

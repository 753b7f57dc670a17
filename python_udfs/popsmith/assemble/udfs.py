"""The functions of the assemble macros. Each call is one `by` group, which `part` names."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from popsmith.core.udf import Columns, Schema, Udf, sorted_by, table_udf

if TYPE_CHECKING:
    from numpy.random import Generator

Options = dict[str, Any]
_AGE_OFFSET = 1  # makes an index of an age, which can be -1


def _status_quotas(cells: Columns, _: Options, rng: "Generator") -> Columns:
    from popsmith.assemble.choice import capped_quotas

    cells = sorted_by(cells, "age")
    quotas = capped_quotas(cells["people"], cells["share"], cells["holders"].sum(), rng)
    return {"age": cells["age"], "quota": quotas}


def _pair_ages(cells: Columns, options: Options, rng: "Generator") -> Columns:
    from popsmith.assemble.gaps import gap_shares
    from popsmith.assemble.pairing import pair_table

    cells = sorted_by(cells, "age")
    ages, people, left = cells["age"], cells["people"], cells["is_left"]
    shares = gap_shares(options["gap"])
    table = pair_table(ages[left], people[left], ages[~left], people[~left], shares, rng)
    rows, columns = table.nonzero()
    return {
        "left_age": ages[left][rows],
        "right_age": ages[~left][columns],
        "left_before": (table.cumsum(axis=1) - table)[rows, columns],
        "right_before": (table.cumsum(axis=0) - table)[rows, columns],
        "pairs": table[rows, columns],
    }


def _gap_fit(cells: Columns, options: Options, _: "Generator") -> Columns:
    import numpy as np

    from popsmith.assemble.gaps import GAPS, WIDEST, chi_square_test, gap_shares

    achieved = np.zeros(len(GAPS), np.int64)
    achieved[cells["gap"] + WIDEST] = cells["pairs"]
    wanted = gap_shares(options["gap"]) * achieved.sum()
    shown = (achieved > 0) | (wanted >= 0.005)
    test = zip(
        ("chi_square", "degrees_of_freedom", "p_value"),
        chi_square_test(achieved, wanted),
        strict=True,
    )
    return {"gap": GAPS[shown], "wanted": wanted[shown], "achieved": achieved[shown]} | {
        name: np.full(shown.sum(), value) for name, value in test
    }


def _families(cells: Columns, options: Options, rng: "Generator") -> Columns:
    import numpy as np

    from popsmith.assemble.families import FamilyRules, draw_families
    from popsmith.assemble.gaps import GAPS, gap_shares

    ages, people, is_parent = cells["age"] + _AGE_OFFSET, cells["people"], cells["is_left"]
    children, parents = (
        np.bincount(ages[side], people[side], minlength=1).astype(np.int64)
        for side in (~is_parent, is_parent)
    )
    allowed = (options["min_parent_age"] <= GAPS) & (options["max_parent_age"] >= GAPS)
    shares = allowed * (gap_shares(options["gap"]) if options["gap"] else 1.0)
    size = options["per_parent"]
    most = int(options["share"] * children.sum() / size + 1e-9)
    rules = FamilyRules(size, float(options["twins"]), options["max_spread"], most)
    families = draw_families(children, parents, shares, rules, rng)
    family, member = np.divmod(np.arange(families.size), size + 1)
    # Each member is the next unused person of that side and age.
    cell = (families.ravel() * 2 + (member == 0)).astype(np.int16)
    order = np.argsort(cell, kind="stable")
    counts = np.bincount(cell)
    return {
        "family": family[order],
        "is_left": member[order] == 0,
        "age": families.ravel()[order] - _AGE_OFFSET,
        "place": np.arange(len(cell)) - np.repeat(counts.cumsum() - counts, counts) + 1,
    }


def _school_places(
    students: Columns, rolls: Columns, options: Options, rng: "Generator"
) -> Columns:
    import numpy as np

    from popsmith.assemble.schools import Students, place_students

    students = sorted_by(students, "row_id")
    _, household, sizes = np.unique(students["household"], return_inverse=True, return_counts=True)
    # Households come in random order, so that none is favoured when places are short.
    order = np.argsort(rng.permutation(len(sizes))[household], kind="stable")
    ages = students["age"][order] + _AGE_OFFSET
    codes, school = np.unique(rolls["school"], return_inverse=True)
    table = np.zeros((max(ages.max(), rolls["age"].max() + _AGE_OFFSET) + 1, len(codes)), np.int64)
    np.add.at(table, (rolls["age"] + _AGE_OFFSET, school), rolls["places"])
    school_sex = np.zeros(len(codes), np.int64)
    school_sex[school] = rolls["sex"]
    queue = Students(ages, students["sex"][order], household[order])
    chosen = place_students(queue, table, school_sex, float(options["together"]), rng)
    return {"row_id": students["row_id"][order][chosen >= 0], "school": codes[chosen[chosen >= 0]]}


def _network(people: Columns, options: Options, rng: "Generator") -> Columns:
    import numpy as np

    from popsmith.assemble.network import social_edges

    order = people["row_id"].argsort()[rng.permutation(len(people["row_id"]))]
    ages, degrees = people["age"][order] + _AGE_OFFSET, people["degree"][order]
    edges = social_edges(ages, degrees, float(options["sd"]), float(options["clustering"]), rng)
    rows = people["row_id"][order]
    return {
        "one": rows[edges.one],
        "other": rows[edges.other],
        "ignores_age": np.full(len(edges.one), edges.ignores_age),
    }


def _by_part(
    name: str, function: Callable[..., Columns], inputs: list[Schema], returns: Schema
) -> Udf:
    """`function` takes the inputs, the options and the group's own sequence of draws."""

    def run(*arguments: Any) -> Columns:
        from popsmith.core.draws import generator

        *tables, part, options, _ = arguments
        return function(*tables, options, generator(options["seed"], name, part["name"][0]))

    return table_udf(f"popsmith_{name}", run, [*inputs, {"name": "VARCHAR"}], returns)


def _whole(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "BIGINT")


_SIDES = {"is_left": "BOOLEAN"} | _whole("age", "people")
UDFS = [
    _by_part(
        "status_quotas",
        _status_quotas,
        [_whole("age", "people", "holders") | {"share": "DOUBLE"}],
        _whole("age", "quota"),
    ),
    _by_part(
        "pair_ages",
        _pair_ages,
        [_SIDES],
        _whole("left_age", "right_age", "left_before", "right_before", "pairs"),
    ),
    _by_part(
        "gap_fit",
        _gap_fit,
        [_whole("gap", "pairs")],
        _whole("gap", "achieved", "degrees_of_freedom")
        | dict.fromkeys(("wanted", "chi_square", "p_value"), "DOUBLE"),
    ),
    _by_part(
        "families", _families, [_SIDES], {"is_left": "BOOLEAN"} | _whole("family", "age", "place")
    ),
    _by_part(
        "school_places",
        _school_places,
        [_whole("row_id", "age", "sex", "household"), _whole("school", "age", "sex", "places")],
        _whole("row_id", "school"),
    ),
    _by_part(
        "network",
        _network,
        [_whole("row_id", "age", "degree")],
        _whole("one", "other") | {"ignores_age": "BOOLEAN"},
    ),
]

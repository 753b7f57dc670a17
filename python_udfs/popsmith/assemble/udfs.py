"""The functions of the assemble macros. Each call is one `by` group, which `part` names."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from popsmith.assemble.households import udfs as households
from popsmith.core.udf import Columns, Schema, Udf, sorted_by, table_udf

if TYPE_CHECKING:
    from numpy.random import Generator

    from popsmith.assemble.places import Links

Options = dict[str, Any]
_AGE_OFFSET = 1  # makes an index of an age, which can be -1
# The default scales of distance decay, in distances from one zone to the next.
_SCHOOL_SPACINGS, _WORK_SPACINGS = 0.3, 2.0
_COMMUTES = ("origin", "destination", "people")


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
    from popsmith.assemble.transport import places_in_runs

    ages, partners = cells["age"] + _AGE_OFFSET, cells["partner_age"] + _AGE_OFFSET
    people, is_parent = cells["people"], cells["is_left"]
    children = np.bincount(ages[~is_parent], people[~is_parent], minlength=1).astype(np.int64)
    width = max(ages.max(), partners.max()) + 1
    couples = np.zeros((width, width), np.int64)
    couples[ages[is_parent], partners[is_parent]] = people[is_parent]
    limits = options["min_parent_age"], options["max_parent_age"]
    allowed = (limits[0] <= GAPS) & (limits[1] >= GAPS)
    shares = allowed * (gap_shares(options["gap"]) if options["gap"] else 1.0)
    size = options["per_parent"]
    # Rounded at random, so that the share holds over many small groups.
    most = int(options["share"] * children.sum() / size + rng.uniform(1e-6, 1 - 1e-6))
    rules = FamilyRules(size, float(options["twins"]), options["max_spread"], most, *limits)
    families = draw_families(children, couples, shares, rules, rng)
    age = np.delete(families, 1, axis=1).ravel()
    family, member = np.divmod(np.arange(len(age)), size + 1)
    partner_age = np.where(member == 0, families[family, 1], age)
    # Each member is the next unused person of that side and those ages.
    cell = (age * width + partner_age) * 2 + (member == 0)
    order = np.argsort(cell, kind="stable")
    return {
        "family": family[order],
        "is_left": member[order] == 0,
        "age": age[order] - _AGE_OFFSET,
        "partner_age": partner_age[order] - _AGE_OFFSET,
        "place": places_in_runs(cell[order]) + 1,
    }


def _school_places(
    students: Columns, rolls: Columns, links: Columns, options: Options, rng: "Generator"
) -> Columns:
    import numpy as np

    from popsmith.assemble import places
    from popsmith.assemble.schools import Students, place_students

    if not len(rolls["school"]):
        return {"row_id": rolls["school"], "school": rolls["school"]}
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
    together = float(options["together"])
    if options["zone"]:
        zone, school_zone = students["zone"][order], np.zeros(len(codes), np.int64)
        school_zone[school] = rolls["zone"]
        zones = max(links["destination"].max(), zone.max(), school_zone.max()) + 1
        pull = places.decay(_links(links), options["scale"], _SCHOOL_SPACINGS, zones)
        chosen = places.nearby_schools(
            queue, zone, table, school_sex, pull[:, school_zone], together, rng
        )
    else:
        chosen = place_students(queue, table, school_sex, together, rng)
    return {"row_id": students["row_id"][order][chosen >= 0], "school": codes[chosen[chosen >= 0]]}


def _commutes(sides: Columns, links: Columns, options: Options, rng: "Generator") -> Columns:
    import numpy as np

    from popsmith.assemble import places

    zones = max(links["destination"].max(initial=0), sides["zone"].max()) + 1
    workers, jobs = (
        np.bincount(sides["zone"][side], sides["people"][side], zones).astype(np.int64)
        for side in (sides["is_left"], ~sides["is_left"])
    )
    pairs = _links(links)
    if "flows" in options["inputs"]:
        pull = pairs.matrix(pairs.value, zones)
    else:
        pull = places.decay(pairs, options["scale"], _WORK_SPACINGS, zones) * jobs
    return dict(zip(_COMMUTES, places.commutes(pull, workers, jobs, rng), strict=True))


def _links(links: Columns) -> "Links":
    from popsmith.assemble.places import Links

    return Links(**sorted_by(links, "origin", "destination"))


def _workplace_sizes(cells: Columns, _: Options, rng: "Generator") -> Columns:
    import numpy as np

    from popsmith.assemble.size_classes import Classes, whole_sizes

    cells = sorted_by(cells, "low", "cell")
    low, first, index = np.unique(cells["low"], return_index=True, return_inverse=True)
    counts = np.bincount(index, cells["places"]).astype(np.int64)
    total = None if cells["jobs"][0] < 0 else int(cells["jobs"][0])
    sizes = whole_sizes(Classes(low, cells["high"][first]), counts, total, True, rng)
    mixed = np.lexsort((rng.random(len(sizes)), np.repeat(index, cells["places"])))
    cell = np.repeat(cells["cell"], cells["places"])
    return {"cell": cell, "place": np.arange(len(cell)), "staff": sizes[mixed]}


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
_LINKS = _whole("origin", "destination") | {"value": "DOUBLE"}
UDFS = [
    _by_part("households", households.households, households.INPUTS, households.RETURNS),
    _by_part(
        "commutes",
        _commutes,
        [{"is_left": "BOOLEAN"} | _whole("zone", "people"), _LINKS],
        _whole(*_COMMUTES),
    ),
    _by_part(
        "workplace_sizes",
        _workplace_sizes,
        [_whole("cell", "low", "high", "places", "jobs")],
        _whole("cell", "place", "staff"),
    ),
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
        "families",
        _families,
        [_SIDES | _whole("partner_age")],
        {"is_left": "BOOLEAN"} | _whole("family", "age", "partner_age", "place"),
    ),
    _by_part(
        "school_places",
        _school_places,
        [
            _whole("row_id", "age", "sex", "household", "zone"),
            _whole("school", "age", "sex", "places", "zone"),
            _LINKS,
        ],
        _whole("row_id", "school"),
    ),
    _by_part(
        "network",
        _network,
        [_whole("row_id", "age", "degree")],
        _whole("one", "other") | {"ignores_age": "BOOLEAN"},
    ),
]

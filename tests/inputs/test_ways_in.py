"""Every macro that takes a table gives the same rows, or the same refusal, by every way in."""

# ruff: noqa: E501
import re
import zlib

import numpy as np
import pandas as pd
import pytest

from support.ways import RAW_ERROR, WAYS, Data

_rng = np.random.default_rng(15)
_N = 48
_ids = np.arange(1, _N + 1)
_ROLES = {
    **dict.fromkeys(("person_id", "home", "source_household_id", "household_id"), "key"),
    **dict.fromkeys(("age", "low", "high"), "age"),
    **dict.fromkeys(("n", "small", "large", "degree", "integer_weight"), "count"),
    **dict.fromkeys(("income", "wage", "rest", "value"), "amount"),
    **dict.fromkeys(("sex", "trade"), "word"),
    "w": "weight",
    "area": "code",
    "baths": "half",
    "drives": "flag",
}


def data(rows, **options):
    rows = pd.DataFrame(rows)
    return Data(rows, {column: _ROLES[column] for column in rows if column in _ROLES}, **options)


def counts(labels, **options):
    """A count for each combination of the labels."""
    cells = pd.MultiIndex.from_product(labels.values(), names=list(labels)).to_frame(index=False)
    return data(cells.assign(n=_rng.integers(3, 9, len(cells))), **options)


_wage = _rng.integers(1, 90, _N) * 2.5
_people = pd.DataFrame(
    {
        "person_id": _ids,
        "home": (_ids + 1) // 2,
        "area": (_ids + 1) // 2 % 2 + 1,
        "sex": np.where(_ids % 2, "female", "male"),
        "age": _rng.integers(20, 45, _N),
        "baths": np.array([1, 1.5, 2])[(_ids + 1) // 2 % 3],
        "drives": _ids % 3 == 0,
        "w": (_ids + 1) // 2 % 5 + 0.5,
        "wage": _wage,
        "rest": 10.0,
        "income": _wage + 10,
        "degree": 2,
    }
)
_AREA, _SEX = {"area": [1, 2]}, {"sex": ["female", "male"]}
_LOOKUP, _NAMED = {"is_looked_up": True}, {"is_looked_up": True, "by_name": True}
TABLES = {
    "people": data(_people),
    "others": data(_people.assign(person_id=_ids + 100)),
    "children": data(_people[["person_id", "area"]].assign(person_id=_ids + 200, age=_ids % 9)),
    "homes": data(_people.drop_duplicates("home")[["home", "area", "baths", "w"]]),
    "bare": data(_people[["person_id", "home", "area", "sex"]]),
    "banded": data(_people[["person_id", "sex"]].assign(low=20, high=23)),
    "pupils": data(_people[["person_id", "area"]].assign(age=20 + _ids % 4, school_id=_ids % 2)),
    "unplaced": data(_people[["person_id", "area"]].assign(age=20 + _ids % 4)),
    "earners": data(_people[["person_id", "income"]]),
    "pairs": data({"left_id": _ids, "right_id": _ids + 100}),
    "copies": data({"source_household_id": [1, 2, 5], "integer_weight": [2, 3, 1]}),
    "copied": data({"household_id": [1, 2, 3], "source_household_id": [5, 5, 2]}),
    "cells": counts(_SEX | {"age": [20, 30, 40]}),
    "fives": counts(_SEX | {"age": range(0, 35, 5)}),
    "pyramid": counts(_SEX | {"age": range(20, 24)}, **_LOOKUP),
    "leavers": counts({"area": [1, 2], "age": [20, 21], "year": [2020]}, **_LOOKUP),
    "residents": data(counts(_AREA | {"age": range(20, 24)}).rows.assign(n=20), **_LOOKUP),
    "sizes": counts(_SEX, **_LOOKUP),
    "shares": data(counts(_AREA | {"age": range(20, 45)}).rows.assign(value=0.25), **_LOOKUP),
    "nodes": data({"node": [22, 27], "value": [0.25, 0.5], "low": [20, 25], "high": [24, 29]}),
    "rolls": data(
        counts(_AREA | {"age": range(20, 24)}).rows.assign(school=lambda t: t["area"] - 1),
        **_LOOKUP,
    ),
    "trades": data({"trade": ["farm", "shop"], "small": [2, 3], "large": [9, 14]}),
    "firms": data({"employer_id": ["a", "b", "c"], "area": [1, 2, 2], "n": [9, 4, 7]}, **_LOOKUP),
    "by_size": data({"area": [1, 1, 2, 2], "small": [1, 3, 1, 3], "n": [6, 6, 3, 7]}, **_LOOKUP),
    "trips": data({"area": [1, 1, 2], "small": [1, 2, 2], "n": [9, 4, 7]}, **_LOOKUP),
    "by_sex": counts(_AREA | _SEX, by_name=True),
    "by_baths": counts({"baths": [1, 1.5, 2]}, **_NAMED),
    "by_all": counts(_SEX | {"drives": [False, True]}, **_NAMED),
    "districts": data(
        {"district": list("abcd"), "area": [1, 1, 2, 2], "n": [5, 7, 4, 8]}, **_NAMED
    ),
    "banned": data({"sex": ["male"], "drives": [True]}, **_NAMED),
}
_BY_SEX = "{'table': $by_sex, 'zone': 'area', 'level': 'person', 'by': ['sex'], 'count': 'n'}"
_BY_ALL = "{'table': $by_all, 'level': 'person', 'by': ['sex', 'drives'], 'count': 'n'}"
_BY_BATHS = "{'table': $by_baths, 'level': 'household', 'by': ['baths'], 'count': 'n'}"
_GAP = "gap={'mean': 0, 'sd': 3}, by='area'"
_MODEL = "key='person_id', weight='w'"
_ROLL = "school='school', roll_age='age', roll='n'"
_STAFF = "min_employers='small', max_employers='small', min_staff='large', max_staff='large'"

# Each call, with the faults that it has to refuse as `table.column: kind`.
CALLS = {
    f"reweight($homes, [{_BY_BATHS}], household_id='home', weight='w')": "by_baths.n:target homes.w:weight homes.home:key",
    f"reweight($people, [{_BY_ALL}], household_id='home', person_id='person_id')": "by_all.n:target",
    f"calibrate($people, [{_BY_SEX}], weight='w')": "people.w:weight by_sex.area:total",
    f"compare_with_controls($people, [{_BY_ALL}], weight='w')": "",
    "ipf([{'table': $by_sex, 'by': ['area', 'sex'], 'count': 'n'}])": "",
    "integerise($people, 'w', 'person_id', margins=['sex'])": "people.w:weight people.person_id:key",
    "expand_households($homes, $copies, 'home')": "copies.integer_weight:count homes.home:key",
    "expand_persons($people, $copied, 'home', 'person_id')": "",
    "indicator_columns($people, {'sex': ['female', 'male']})": "",
    "simulate_structure($people, 'home', weight='w', keep=['sex'])": "people.w:weight",
    "sample_households($people, 'home', 2)": "",
    f"simulate_categorical($bare, $people, 'drives', {_MODEL}, predictors=['sex'], censor={{'table': $banned}})": "people.w:weight bare.person_id:key",
    f"simulate_continuous($bare, $people, 'income', {_MODEL}, predictors=['area'], gpd=false)": "",
    f"simulate_relation($bare, $people, 'baths', {_MODEL}, household_id='home', relation='sex', head='female', direct='male', predictors=['area'])": "",
    f"simulate_components($earners, $people, 'income', ['wage', 'rest'], {_MODEL})": "",
    f"draw_from_distribution($bare, $people, 'baths', {_MODEL}, by='area')": "",
    "assign_zones($bare, $districts, 'district', 'home', 'area', 'n')": "districts.n:target districts.district:total districts.district:key",
    f"anneal($people, [{_BY_ALL}], 'home')": "",
    "fidelity($others, $people, ['sex'], ['income'], 'w')": "people.w:weight",
    "disclosure_risk($others, $people, ['age'])": "",
    "expand_counts($cells, 'n')": "cells.n:count cells.sex:total",
    "assign_ages($banded, $pyramid, by='sex', lower='low', upper='high', count='n')": "pyramid.n:weight banded.person_id:key banded.low:count",
    "interpolate_ages($nodes, node='node', value='value', lower='low', upper='high')": "nodes.low:count",
    "status_by_age($people, $shares, column='drives', status=true, by='area')": "shares.age:count",
    "education_status($pupils, $leavers, $residents, by='area', year=2020, min_age=20, max_age=23, leaving_year='year', leavers='n', count='n')": "leavers.n:count residents.n:count leavers.area:total",
    "student_hours($people, column='baths', students='age < 30', max_hours=1, order=[1, 1.5, 2])": "people.person_id:key",
    "sample_groups($people, $sizes, by='sex', count='n')": "sizes.n:count sizes.sex:total",
    f"pair($people, $others, {_GAP})": "others.age:count people.person_id:key",
    f"pair_fit($pairs, $people, $others, {_GAP})": "others.age:count others.person_id:key",
    "same_sex_couples($people, by='sex', share=0.5)": "people.age:count",
    "assign_children($children, $people, by='area', min_parent_age=18, max_parent_age=40)": "children.age:count",
    "share_households($people, size=3, sd=4, by='area')": "people.person_id:key",
    f"assign_schools($unplaced, $rolls, by='area', {_ROLL})": "rolls.n:count rolls.school:total",
    f"remaining_rolls($pupils, $rolls, {_ROLL})": "rolls.n:count pupils.age:count",
    f"create_employers($trades, industry='trade', {_STAFF})": "trades.large:count trades.trade:total",
    "assign_employers($people, $firms, by='area', staff='n', workers='age >= 25')": "firms.n:count firms.employer_id:total",
    "form_households($people, $by_size, by='area', size='small', count='n', sex='sex')": "by_size.n:target by_size.small:count by_size.area:total",
    "assign_employers($people, $firms, flows=$trips, zone='area', staff='n', origin='area', destination='small', flow='n')": "trips.n:target",
    "create_workplaces($by_size, size='small', count='n', keep='area')": "by_size.n:count",
    "social_network($people, 'degree', by='area')": "people.degree:count",
    "contact_layers($people, household='home', employer='area', max_contacts=4)": "people.person_id:key",
    "correct_heaps($people, 'age', 'person_id', weight='w', by='sex')": "people.w:weight people.person_id:key",
    "correct_heaped_counts($fives, 'age', 'n', by=['sex'])": "fives.n:target",
    "heaping_indices($people, 'age', 'w', ['sex'])": "people.w:weight",
    "sprague($fives, 'age', 'n', by=['sex'])": "fives.n:target",
    "weighted_quantiles($people, 'income', weight='w', by=['area'])": "people.w:weight",
    "weighted_crosstab($people, ['baths', 'drives'], 'w')": "people.w:weight",
    "estimate_continuous($people, ['income'], 'integer_weight', weights=$copies, household_id='home')": "copies.integer_weight:weight",
    "fit_measures($people, 'wage', 'income', by=['sex'])": "",
    "prepare_sample($people, {'keep': {'adults': 'age >= 25'}}, 'person_id')": "people.person_id:key",
}
BAD_VALUES = {
    "weight": [None, -9, "x1"],
    "target": [None, -9, "x1"],
    "count": [None, -9, 1.5, "x1"],
}


def with_fault(table, column, kind):
    """Each faulty version of a table, and what its refusal has to show."""
    rows = table.rows
    if kind == "key":
        yield rows.iloc[[*range(len(rows)), 0]], f"'{rows[column].iloc[0]}"
    elif kind == "total":
        summed = [name for name in rows if table.roles.get(name) == "count"]
        others = [name for name in rows if name not in (column, *summed)]
        totals = rows.groupby(others or (lambda _: 0), as_index=not others)[summed].sum()
        yield (
            pd.concat([rows.astype({column: str}), totals.assign(**{column: "Total"})]),
            "'Total' looks like a total",
        )
    else:
        yield rows.assign(**{column: -9}), "-9"  # which may leave no row to carry a check
        for value in BAD_VALUES[kind]:
            cells = rows[column].astype(str if value == "x1" else "Float64")
            cells.iloc[0] = value
            yield rows.assign(**{column: cells}), "NULL" if value is None else str(value)


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.partition("(")[0])
def test_the_way_in_changes_neither_rows_nor_refusals(bench, call):
    rng = np.random.default_rng(zlib.crc32(call.encode()))
    tables = {name: TABLES[name] for name in re.findall(r"\$(\w+)", call)}
    plain = {name: (table, "table") for name, table in tables.items()}
    disguised = [
        {name: (table.disguised(rng), way) for name, table in tables.items()} for way in WAYS
    ]
    disguised = [
        disguised[(len(call) + step) % len(WAYS)] for step in (0, 2)
    ]  # the calls take turns

    faulty, shown = [], []
    for name, column, kind in re.findall(r"(\w+)\.(\w+):(\w+)", CALLS[call]):
        for rows, text in with_fault(tables[name], column, kind):
            # A stored table has statistics, from which DuckDB may prove a check needless.
            for way in ["table", *rng.choice(WAYS[1:], rng.integers(2))]:
                faulty.append(plain | {name: (tables[name].with_rows(rows), way)})
                shown.append((text, name, column, way))

    expected, *outcomes = bench.outcomes(call, [plain, *disguised, *faulty])
    found, errors = outcomes[: len(disguised)], outcomes[len(disguised) :]
    assert isinstance(expected, list) and expected, expected
    for variant, rows in zip(disguised, found, strict=True):
        assert rows == expected, {name: (way, own.types) for name, (own, way) in variant.items()}
    for error, fault in zip(errors, shown, strict=True):
        assert isinstance(error, str) and fault[0] in error, (fault, error)
        assert not RAW_ERROR.search(error), (fault, error)

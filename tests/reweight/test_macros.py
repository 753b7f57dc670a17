"""The route's steps, called as macros in a user's own SQL."""

import json

import numpy as np
import pandas as pd
import pytest

from support.host import DbtFailed
from support.town import HOUSEHOLDS, counts, frame, persons, settings, tables

CONTROLS = json.dumps(settings()["reweight"]["controls"])


def test_the_macros_chain_to_the_routes_own_result(host):
    host.build(settings(), **tables())
    population = host.select(
        """
        with survey as (select * from households),
        weights as ({{ popsmith.reweight('survey', CONTROLS, household_id='id', weight='w') }}),
        homes as ({{ popsmith.expand_households('survey', 'weights', 'id', by=['zone']) }})
        from ({{ popsmith.expand_persons(table('members'), 'homes', 'id', 'member', ['zone']) }})
        """.replace("CONTROLS", CONTROLS),
        households=frame(HOUSEHOLDS),
        members=persons(),
    )
    assert sorted(population["person_id"]) == list(range(1, 251))
    heads = population.query("member == 1")
    assert heads.groupby(["zone", "id"]).size().to_dict() == counts(host, "zone, id")


def test_reweight_takes_the_routes_options_and_checks_them(host):
    host.write(**tables())
    call = "{{ popsmith.reweight(table('households'), " + CONTROLS + ", weight='w', OPTIONS) }}"
    weights = host.select(
        call.replace("OPTIONS", "bounds={'max': 10}, zones=['A']"), households=frame(HOUSEHOLDS)
    )
    assert (weights["integer_weight"].sum(), weights["real_weight"].max()) == (100, 10)
    with pytest.raises(DbtFailed, match="no setting 'boundss'. Did you mean 'bounds'"):
        host.select(call.replace("OPTIONS", "boundss=1"))


def test_compare_with_controls(host):
    host.write(**tables())
    cells = host.select(
        "{{ popsmith.compare_with_controls(table('placed'), " + CONTROLS + ", weight='w') }}",
        placed=frame(HOUSEHOLDS).assign(zone=["A"] * 10 + ["B"] * 2),
    ).set_index(["zone", "control"])
    assert cells["achieved"]["A"].to_dict() == {"total": 150, "one": 70, "two": 50, "more": 30}
    assert cells["error"]["B"].to_dict() == {"total": -10, "one": -5, "two": -10, "more": 5}


def test_integerise_keeps_totals_and_margins_in_each_group(host):
    rng = np.random.default_rng(2)
    rows = pd.DataFrame(
        {
            "id": [f"r{n}" for n in range(400)],
            "area": rng.integers(0, 4, 400),
            "sex": rng.integers(0, 2, 400),
            "w": rng.uniform(0, 3, 400),
        }
    )
    rows["w"] *= 70 / rows.groupby(["area", "sex"])["w"].transform("sum")
    call = "from ({{ popsmith.integerise('rows', 'w', 'id', ['area'], ['sex']) }}) order by id"
    whole = host.select(call, rows=rows)

    assert set(whole.groupby(["area", "sex"])["integer_weight"].sum()) == {70}
    assert ((whole["integer_weight"] - whole["w"]).abs() < 1).all()
    assert host.select(call, rows=rows[::-1]).equals(whole)


def test_expansion_refuses_fractional_weights(host):
    with pytest.raises(DbtFailed, match="must hold whole numbers.*'1.5'"):
        host.select(
            "{{ popsmith.expand_households('households', 'weights', 'id') }}",
            households=frame(HOUSEHOLDS),
            weights=pd.DataFrame({"source_household_id": [1], "integer_weight": [1.5]}),
        )


def test_an_error_names_the_macros_own_argument(host):
    controls = [{"table": "zones.csv", "level": "household", "total": "n"}]
    with pytest.raises(DbtFailed, match=r"(?<!\.)reweight\.method: 'optimum' is not valid"):
        host.select(f"{{{{ popsmith.reweight('survey', {controls}, method='optimum') }}}}")

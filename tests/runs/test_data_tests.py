"""Each generic test passes on good rows, and returns the offending ones on bad rows."""

import json

import pandas as pd
import pytest
import yaml
from scipy import stats

from support.host import DbtFailed
from support.runs import published_size, zones_with
from support.town import HOUSEHOLDS, csv, frame, persons, settings, tables

CELLS = pd.DataFrame(
    {
        "control": list("abcde"),
        "is_hard": [True, True, False, False, False],
        "target": [100.0, 100, 1000, 0, 5],
        "achieved": [100.0, 101, 1015, 3, None],
    }
)


def offenders(host, call, **frames):
    return host.select("{{ popsmith.test_" + call + " }}", **frames)


def test_fit_and_hard_totals(host):
    def controls(call):
        return "".join(sorted(offenders(host, call, cells=CELLS)["control"]))

    assert controls("fits_controls('cells')") == "bcde"
    assert controls("fits_controls('cells', absolute=3)") == "ce"
    assert controls("fits_controls('cells', relative=0.015)") == "de"
    assert controls("hard_totals_exact('cells')") == "b"


def test_fit_of_a_population_to_control_tables(host):
    host.write(zones="zone,total,one,two,more\nA,11,4,4,4\n")
    controls = json.dumps(settings()["reweight"]["controls"])
    homes = frame(HOUSEHOLDS).assign(zone="A")
    for test in ("fits_controls", "hard_totals_exact"):
        found = offenders(host, f"{test}(table('homes'), controls={controls})", homes=homes)
        assert found[["control", "error"]].values.tolist() == [["total", 1]]


def test_households_intact(host):
    homes = frame(HOUSEHOLDS)
    members = persons().merge(homes[["id", "size", "tenure"]])
    call = "households_intact('members', 'homes', 'id', 'size', ['tenure'], allow_empty=false)"
    assert offenders(host, call, homes=homes, members=members).empty

    members.loc[members["id"] == 1, "id"] = 99
    members.loc[members["id"] == 2, "tenure"] = "own"
    members.loc[(members["id"] == 5) & (members["member"] == 2), "tenure"] = None
    members = members.iloc[:-1]
    found = offenders(host, call, homes=pd.concat([homes, homes[2:3]]), members=members)
    assert dict(found.values) == {
        1: "a household without persons",
        2: "tenure differs from the household's",
        3: "the household id is repeated",
        5: "tenure varies among the members",
        12: "size 3, but 2 persons",
        99: "persons without a household",
    }
    alone = offenders(host, "households_intact('members', household_id='id', size='size')")
    assert alone["household_id"].tolist() == [12]


def test_weights_within_bounds(host):
    weights = pd.DataFrame(
        {"id": range(6), "w": [1, 5, 5.1, -1, None, 4], "initial_weight": [1, 3, 3, 1, 1, 1]}
    )
    found = offenders(
        host, "weights_within_bounds('weights', 'w', max=5, max_ratio=2)", weights=weights
    )
    assert sorted(found["id"]) == [2, 3, 4, 5]


def test_no_structural_zeros(host):
    people = pd.DataFrame({"age": [5, 5, 40, 70], "status": [None, "employed", None, "pupil"]})
    impossible = pd.DataFrame({"age": [40, 70], "status": [None, "employed"]})
    rule = "age < 16 and status is not null"
    call = f"no_structural_zeros('people', '{rule}', 'impossible', ['age', 'status'])"
    assert sorted(offenders(host, call, people=people, impossible=impossible)["age"]) == [5, 40]


def test_distribution_close_to(host):
    tested = pd.DataFrame({"x": [1, 1, 2, 3, 5, 8], "g": "a"})
    reference = pd.DataFrame({"x": [1, 2, 3, 4], "g": "a", "w": [1, 1, 1, 3]})

    def distance(arguments, limit):
        call = f"distribution_close_to('tested', 'reference', {limit}, 'x', {arguments})"
        return set(
            offenders(host, call, tested=tested, reference=reference)[
                "distribution_distance"
            ].round(12)
        )

    assert distance("reference_weight='w', by=['g']", 0.49) == {0.5}
    assert distance("reference_weight='w'", 0.5) == set()
    expected = stats.ks_2samp(tested["x"], reference["x"]).statistic
    assert distance("measure='kolmogorov_smirnov'", 0.1) == {round(expected, 12)}


def test_checks_in_the_settings_guard_publication(host):
    checks = {
        "drift": [
            {
                "relation": "reweighted_households",
                "columns": ["size"],
                "max_distance": 0.06,
                "max_count_change": 0.2,
            }
        ],
        "structural_zeros": [
            {"relation": "reweighted_households", "conditions": ["zone = 'A' and income > 500"]}
        ],
        "distribution": [
            {"relation": "reweighted_persons", "columns": ["sex"], "max_distance": 0.1}
        ],
    }
    wanted = settings(survey={"persons": "persons.csv"}, top={"checks": checks})
    host.build(wanted, **tables(persons=csv(persons())))
    host.build(wanted, zones=zones_with(140))
    host.dbt("test")

    with pytest.raises(DbtFailed) as failure:
        host.build(
            wanted, zones=zones_with(900), households=HOUSEHOLDS.replace("own,10\n", "own,999\n")
        )
    assert all(f"Failure in test checked_{name}" in str(failure.value) for name in checks)
    assert published_size(host) == 140

    with pytest.raises(DbtFailed, match="checks needs reweighted_persons"):
        host.build(settings(top={"checks": checks}))
    with pytest.raises(DbtFailed, match="checks needs simulated_households"):
        host.build(settings(top={"checks": {"fit": {"population": "simulated"}}}))


def test_generic_tests_attach_to_a_users_model_in_yaml(host):
    host.add_node(
        "models/homes.sql", "select * from {{ ref('popsmith', 'reweighted_households') }}"
    )
    drift = {
        "popsmith.drift_below": {
            "arguments": {"max_distance": 0, "mart": "reweighted_households"},
            "name": "drift",
        }
    }
    bounds = {
        "popsmith.weights_within_bounds": {
            "arguments": {"max": 20},
            "name": "bounds",
            "config": {"severity": "warn"},
        }
    }
    columns = [{"name": "size", "data_tests": [drift]}, {"name": "w", "data_tests": [bounds]}]
    host.add_node(
        "models/homes.yml", yaml.safe_dump({"models": [{"name": "homes", "columns": columns}]})
    )
    built = host.build(settings(), **tables())
    assert (built.status("drift"), built.status("bounds")) == ("pass", "warn")
    with pytest.raises(DbtFailed, match="Failure in test drift"):
        host.build(settings(), zones=zones_with(140))

"""Households assembled from what a census prints, against the true ones."""

import pandas as pd
import pytest

from support.coresidents import distance

RELATIONS = {
    "adopted child": "child",
    "parent/parentlaw": "parent",
    **dict.fromkeys(("son/daughterlaw", "other relative", "househelp", "non_relative"), "other"),
}


@pytest.mark.parametrize(
    ("file", "home", "cells", "options", "limit"),
    [
        (
            "ghana/sample.csv.gz",
            "hhid",
            ["sex", "relate"],
            {"role": "relate", "role_labels": RELATIONS},
            0.07,
        ),
        ("ghana/sample.csv.gz", "hhid", ["sex"], {}, 0.11),  # ages shuffled within relation
        ("eusilc/population.csv", "hid", ["gender"], {}, 0.15),
    ],
    ids=["ghana", "ghana without roles", "eusilc"],
)
def test_sizes_are_exact_and_coresidents_like_the_true_ones(
    host, shared, file, home, cells, options, limit
):
    truth = pd.read_csv(shared / "data" / file)
    heads = truth.query("relate == 'head'") if "relate" in truth else truth.drop_duplicates(home)
    tables = {
        "people": truth[["age", *cells]],
        "sizes": truth.groupby(home).size().rename("size").to_frame(),
        "heads": (heads[["age"]] // 5 * 5).clip(upper=75),
    }
    households = {"table": "sizes.parquet", "size": "size", "count": "n"} | options
    households["margins"] = [{"table": "heads.parquet", "head_age": "age", "count": "n"}]
    host.build(
        {
            "assemble": {
                "people": {"table": "people.parquet", "count": "n"},
                "households": households,
            }
        },
        **{name: rows.value_counts().reset_index(name="n") for name, rows in tables.items()},
    )

    persons = host.query("from assembled_persons")
    assert sorted(persons["household_id"].value_counts()) == sorted(tables["sizes"]["size"])
    own_heads = (persons.query("household_role == 'head'")["age"] // 5 * 5).clip(upper=75)
    assert sorted(own_heads) == sorted(tables["heads"]["age"])
    assert persons.groupby("household_id")["age"].max().min() >= 18
    apart = distance((persons["household_id"], persons["age"]), (truth[home], truth["age"]))
    print(f"{file}: total variation distance {apart:.3f}")
    assert apart < limit

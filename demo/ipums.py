"""The demo country as a census extract in the style of IPUMS: `python -m demo.ipums FILE.csv`."""

import sys

import numpy as np
import pandas as pd

from demo.country import make_country

SHARE_UNKNOWN = 0.05


def make_extract(households_per_district: int = 100, seed: int = 1) -> pd.DataFrame:
    """A row per person, with numbers for labels and each column's own code for unknown."""
    country, rng = make_country(households_per_district), np.random.default_rng(seed)
    homes = country.households
    homes = homes.assign(
        gq=np.where(rng.random(len(homes)) < 0.02, 3, 1),
        hhwt=rng.integers(40, 1500, len(homes)),  # with two implied decimals
        ownershp=np.where(
            rng.random(len(homes)) < SHARE_UNKNOWN, 9, 1 + (homes["tenure"] != "owned")
        ),
    )
    rows = country.persons.merge(homes, on="household")
    has_partner = (rows["relation"] == "partner").groupby(rows["household"]).transform("any")

    def unknown(values: pd.Series, code: int) -> pd.Series:
        return values.mask(rng.random(len(rows)) < SHARE_UNKNOWN, code)

    return pd.DataFrame(
        {
            "serial": rows["household"],
            "pernum": rows["member"],
            "gq": rows["gq"],
            "hhwt": rows["hhwt"],
            "ownershp": rows["ownershp"],
            "relate": rows["relation"].map({"head": 1, "partner": 2, "child": 3}),
            "age": unknown(rows["age"], 999),
            "sex": unknown(1 + (rows["sex"] == "female"), 9),
            "marst": unknown(1 + (has_partner & (rows["relation"] != "child")), 9),
        }
    )


if __name__ == "__main__":
    make_extract().to_csv(sys.argv[1], index=False)

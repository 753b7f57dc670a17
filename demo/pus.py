"""The demo country as the Swiss Public-Use Sample would show it, and the truth behind that.

`python -m demo.pus FILE.parquet` writes a sample. The codes are those of the `swiss` rules.
"""

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd

from demo.country import make_country

BLANK = -9
CHILDREN = {
    "al00_04": 0,
    "al05_09": 5,
    "al10_14": 10,
    "al15_19": 15,
    "al20": 20,
    "al25": 25,
    "al30": 30,
}
TOPS = dict.fromkeys(["sth3_4", "sth5", "al25", "al30", "elos"], 1)
TOPS |= dict.fromkeys(["al00_04", "al05_09", "al10_14", "al15_19", "al20", "rent"], 2)
TOPS |= {"ia14": 3, "sth2": 4, "etto": 4, "ausl": 5, "aper": 7}
# Attributes by their number of levels.
_GENERAL = {"zivl": 4, "konf": 4, "sopk": 10}
_WORK = {"pens": 4, "pber1": 4, "sthb": 6, "wart1": 4, "refo": 5}
_COMMUTE = {"agde": 4, "wegz": 6, "wegh": 3, "vemi": 7}
_OWN = {"wo5k": 6, "erlb1": 5, "isco1": 10, "trei2": 7}
SHARED = ["altj", "gesl", "nati", "spra1", "habgh", "ezux", *_GENERAL, *_WORK, *_COMMUTE]
_MERGED = {
    "altj": {age: max(low for low in (0, 15, 30, 45, 65) if low <= age) for age in range(0, 85, 5)},
    "nati": {3: 2},
    "zivl": {4: 3},
    "ezux": {9: 5},
    "pens": {3: 2},
    "sthb": {4: 3, 5: 3, 6: 3},
}


@dataclass(frozen=True)
class Pus:
    sample: pd.DataFrame  # censored and blanked, with other years and collective households
    truth: pd.DataFrame  # the same records as they really are; BLANK is "not applicable"
    households: int  # in the whole country


def make_pus(households_per_district: int = 1000, fraction: float = 0.05, seed: int = 1) -> Pus:
    rng = np.random.default_rng(seed)
    country = make_country(households_per_district)
    persons = _persons(country.persons, country.households, rng)
    records = persons.drop(columns=["age", "relation"]).join(_counts(persons), on="household")
    for prefix, relation in (("rp_", "head"), ("prp_", "partner")):
        own = persons[persons["relation"] == relation].set_index("household")[SHARED]
        own = own.replace(_MERGED).rename(columns={"ezux": "esch"}).add_prefix(prefix)
        records = records.join(own, on="household")
    truth = records.drop(columns="household").sample(frac=fraction, random_state=rng)
    truth = truth.fillna(BLANK).astype("int16").reset_index(drop=True)
    truth.insert(0, "record", truth.index + 1)
    return Pus(_published(truth, rng), truth, len(country.households))


def _persons(members: pd.DataFrame, homes: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """The country's persons, joined by the relatives, lodgers and grown children that it lacks."""
    # Each kind lives with about 4% of persons, as in the paper's table 4.
    joiners = [
        pd.DataFrame({"household": homes["household"].repeat(rng.geometric(0.98, len(homes)) - 1)})
        .pipe(lambda some: some.loc[some.index.repeat(rng.geometric(0.75, len(some)))])
        .assign(relation=relation, age=age, status=status, sex="female")
        for relation, age, status in [
            ("relative", 72, "retired"),
            ("lodger", 23, "student"),
            ("child", 27, "employed"),
            ("child", 33, "unemployed"),
        ]
    ]
    everyone = pd.concat([members, *joiners], ignore_index=True)
    n, age, home = len(everyone), everyone["age"].to_numpy(), everyone["household"].to_numpy() - 1

    def choice(levels: int) -> np.ndarray:
        shares = np.arange(levels, 0, -1)
        return rng.choice(levels, n, p=shares / shares.sum()) + 1

    status = everyone["status"].fillna("student").to_numpy()
    ezux = np.select(
        [age < 5, *(status == name for name in ("employed", "unemployed", "student", "retired"))],
        [7, choice(3), 4, 6, 8],
        rng.choice([5, 9], n),
    )
    region = pd.factorize(homes["region"])[0][home] + 1
    is_foreign = (rng.random(len(homes)) < 0.2)[home] ^ (rng.random(n) < 0.03)
    columns = {
        "altj": np.minimum(age // 5 * 5, 80),
        "gesl": 1 + (everyone["sex"] == "female"),
        "nati": np.where(is_foreign, 1 + choice(2), 1),
        "spra1": np.where(rng.random(n) < 0.9, region, 4),
        "habgh": np.where(age < 15, BLANK, choice(7)),
        "ezux": ezux,
        "rphh": everyone["relation"].map({"head": 1, "partner": 2, "child": 3}).fillna(4),
        "kant": pd.factorize(homes["district"])[0][home] + 1,
        "agglo": home % 3 + 1,
        "grossreg": region,
        "spr93": region,
    }
    columns |= {name: choice(levels) for name, levels in (_GENERAL | _OWN).items()}
    for names, applies in ((_WORK, ezux <= 3), (_COMMUTE, (ezux <= 3) | (ezux == 6))):
        columns |= {name: np.where(applies, choice(k), BLANK) for name, k in names.items()}
    return everyone[["household", "relation", "age"]].assign(**columns)


def _counts(persons: pd.DataFrame) -> pd.DataFrame:
    relation, age, ezux = persons["relation"], persons["age"], persons["ezux"]
    is_child = relation == "child"
    members = {name: is_child & (persons["altj"] == low) for name, low in CHILDREN.items()} | {
        "aper": age >= 0,
        "sth2": is_child,
        "sth3_4": relation == "relative",
        "sth5": relation == "lodger",
        "ia14": is_child & age.between(5, 14),
        "etto": ezux <= 3,
        "elos": ezux == 4,
        "rent": ezux == 8,
        "ausl": persons["nati"] > 1,
    }
    counts = pd.DataFrame(members).groupby(persons["household"]).sum()
    has_others = counts["sth3_4"] + counts["sth5"] > 0
    return counts.assign(hhtyp=np.select([counts["aper"] == 1, has_others], [1, 3], 2))


def _published(truth: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    sample, n = truth.copy(), len(truth)
    for name, top in TOPS.items():
        sample[name] = sample[name].clip(upper=top)
    sample.loc[rng.random(n) < 0.001, "aper"] = -1
    # As in the paper, households count some "other non-earning" persons as employed.
    sample.loc[(sample["ezux"] == 9) & (sample["etto"] < 4) & (rng.random(n) < 0.09), "etto"] += 1

    shared = [name for name in SHARED if name != "ezux"]
    columns = [prefix + name for prefix in ("", "rp_", "prp_") for name in shared]
    for name in [*columns, *_OWN, "kant", "agglo"]:
        sample.loc[rng.random(n) < 0.03, name] = BLANK
    disagrees = (sample["rphh"] == 1) & (sample["agde"] == 1) & (rng.random(n) < 0.01)
    sample.loc[disagrees, "rp_agde"] = 2

    others = sample.sample(frac=0.08, random_state=rng)
    is_earlier = np.arange(len(others)) % 2 == 0
    others = others.assign(
        record=others["record"] + n, jahr=np.where(is_earlier, 1990, 2000), hhkat=2 - is_earlier
    )
    return pd.concat([sample.assign(jahr=2000, hhkat=1), others], ignore_index=True)


if __name__ == "__main__":
    make_pus(10_000).sample.to_parquet(sys.argv[1], index=False)

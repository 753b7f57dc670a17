"""The household solver, on arrays."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from popsmith.assemble.households import kinship
from popsmith.assemble.households.solve import form_households
from popsmith.assemble.households.targets import Targets, household_sizes
from popsmith.assemble.households.vocabulary import (
    ANY_ROLE,
    CHILD,
    EITHER,
    FEMALE,
    GENERATIONS,
    HEAD,
    MALE,
    PARTNER,
)
from popsmith.assemble.size_classes import Classes, class_counts, whole_sizes
from support.coresidents import distance

OPEN = 10**6


def targets(sizes, *more, is_share=False, top=OPEN):
    """`more` are further tables, as counts by (size, type, youngest head, oldest head)."""
    rows = [
        (0, size, top if size == max(sizes) else size, -1, -1, 150, float(n), is_share)
        for size, n in sizes.items()
    ]
    for number, table in enumerate(more, 1):
        for (size, *rest), n in table.items():
            rows.append((number, size or 1, size or OPEN, *rest, float(n), False))
    return Targets(*map(np.array, zip(*rows, strict=True)))


def assemble(persons, tables, seed=1):
    persons = persons.assign(partnered=EITHER, role=persons.get("role", ANY_ROLE))
    cells = persons.groupby(list(kinship.People._fields)).size()
    people = kinship.People(*cells.index.to_frame().to_numpy().T)
    rules = kinship.Kinship(18, 15, 70, 50, 0.01, kinship.MOTHER_GAPS)
    rng = np.random.default_rng(seed)
    housed = form_households(people, cells.to_numpy(), tables, rules, 50, None, rng)
    assert np.bincount(housed.cell).tolist() == cells.tolist()
    own = people.take(housed.cell)
    return pd.DataFrame(housed._asdict()).assign(age=own.age, sex=own.sex, stated=own.role)


@pytest.fixture(scope="module")
def truth():
    from demo.country import make_country

    persons = make_country(400).persons
    return persons.assign(sex=np.where(persons["sex"] == "female", FEMALE, MALE))


def sizes_of(homes):
    return homes.value_counts().value_counts().to_dict()


def check_ties(housed):
    partners = housed[housed["partner"] >= 0]
    assert (housed["partner"][partners["partner"]].to_numpy() == partners.index).all()
    for tie in ("parent", "second_parent"):
        young = housed[housed[tie] >= 0]
        old = housed.loc[young[tie]].set_index(young.index)
        assert old["head"].equals(young["head"])
        assert (old["age"] - young["age"]).between(15, np.where(old["sex"] == FEMALE, 50, 70)).all()
    assert (housed.query(f"role == {CHILD}")["parent"] >= 0).all()


def test_people_and_sizes_alone_give_homes_like_the_true_ones(truth):
    housed = assemble(truth, targets(sizes_of(truth["household"])))
    assert sizes_of(housed["head"]) == sizes_of(truth["household"])
    check_ties(housed)
    true = truth["household"], truth["age"]
    shuffled = truth["household"], truth["age"].sample(frac=1, random_state=1)
    # The gain over chance that is asked on EU-SILC, where the heads' ages are given too.
    assert distance((housed["head"], housed["age"]), true) < distance(shuffled, true) * 0.15 / 0.41

    children = housed.query(f"role == {CHILD}")
    assert (children["age"] >= 18).mean() > 0.1
    assert (children.query("age < 16")["second_parent"] >= 0).mean() > 0.7
    assert children.duplicated(["head", "age"], keep=False).mean() < 0.05
    assert (housed["type"] == GENERATIONS).any()


def test_crossed_tables_of_size_type_and_head_are_met_exactly(truth):
    def tables(persons, home, kind):
        heads = persons.assign(size=persons.groupby(home)["age"].transform("size"), kind=kind)
        heads = heads.drop_duplicates(home).assign(low=lambda t: t["age"] // 20 * 20, every=-1)
        heads = heads.assign(high=heads["low"] + 19, first=-1, last=150)
        columns = ["size", "every", "low", "high"], ["size", "kind", "first", "last"]
        return [heads[names].value_counts().to_dict() for names in columns]

    has = pd.crosstab(truth["household"], truth["relation"]).loc[truth["household"]].to_numpy() > 0
    kind = np.select([has[:, 0] & has[:, 2], has[:, 2], has[:, 0]], [2, 1, 3], 0)
    wanted = tables(truth, "household", kind)
    housed = assemble(truth, targets(sizes_of(truth["household"]), *wanted))
    assert tables(housed, "head", housed["type"]) == wanted


def test_stated_roles_are_kept(truth):
    role = truth["relation"].map({"head": HEAD, "partner": PARTNER, "child": CHILD})
    housed = assemble(truth.assign(role=role), targets(sizes_of(truth["household"])))
    assert sizes_of(housed["head"]) == sizes_of(truth["household"])
    assert housed["role"].equals(housed["stated"])


@pytest.mark.parametrize("seed", range(40))
def test_any_people_are_housed_once_with_an_adult_whatever_the_tables(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.choice([1, 2, 5, 20, 200]))
    persons = pd.DataFrame(
        {"age": rng.integers(-1, rng.choice([10, 22, 60, 151]), n), "sex": rng.integers(0, 3, n)}
    )
    if seed % 3 == 0:
        persons["role"] = rng.integers(0, ANY_ROLE + 1, n)
    more = [
        {(0, kind, -1, 150): rng.integers(n) for kind in range(6)},
        {(0, -1, low, low + 29): rng.integers(n) for low in (20, 50)},
    ]
    sizes = {size: rng.integers(n) for size in rng.choice(8, 3, replace=False) + 1}
    tables = targets(sizes, *more[: seed % 4], top=OPEN if seed % 2 else max(sizes))
    housed = assemble(persons, tables, seed)
    check_ties(housed)
    assert (housed.query(f"role == {HEAD}")["head"] == np.arange(housed["head"].max() + 1)).all()
    if "role" not in persons and persons["age"].max() >= 18:
        assert housed.groupby("head")["age"].max().min() >= 18


@pytest.mark.parametrize("seed", range(12))
def test_sizes_have_the_least_error_of_any_that_house_everyone(seed):
    rng = np.random.default_rng(seed)
    low, high, wanted = np.array([1, 2, 4]), np.array([1, 3, 5]), rng.integers(0, 5, 3)
    people = rng.integers(1, 25)
    most = rng.integers(-(-people // 5), people + 1)
    every = np.array(list(product(range(25), repeat=3)))
    every = every[(every @ low <= people) & (every @ high >= people) & (every.sum(axis=1) <= most)]
    counts = class_counts(Classes(low, high), wanted.astype(float), people, (1, most), rng)
    assert abs(counts - wanted).sum() == abs(every - wanted).sum(axis=1).min()
    sizes = whole_sizes(Classes(low, high), counts, people, seed % 2 == 0, rng)
    assert sizes.sum() == people
    assert np.histogram(sizes, [1, 2, 4, 6])[0].tolist() == counts.tolist()


def test_shares_hold_over_many_small_zones():
    shares, rng = {1: 0.3, 2: 0.35, 3: 0.17, 4: 0.12, 5: 0.04, 6: 0.02}, np.random.default_rng(1)
    tables = targets(shares, is_share=True)
    sizes = [household_sizes(tables, n, (1, n), 50, rng) for n in rng.integers(20, 60, 400)]
    achieved = pd.Series(np.concatenate(sizes)).clip(upper=6).value_counts(normalize=True)
    assert achieved.to_dict() == pytest.approx(shares, abs=0.012)


def test_an_open_top_class_makes_no_impossible_families():
    rng = np.random.default_rng(4)
    ages = np.concatenate([rng.integers(25, 50, 160), rng.integers(0, 18, 640)])
    people = pd.DataFrame({"age": ages, "sex": rng.choice([FEMALE, MALE], 800)})
    housed = assemble(people, targets({1: 10, 2: 10, 3: 10, 4: 10, 5: 60}))
    check_ties(housed)
    children = housed.query(f"role == {CHILD}")
    assert children.groupby("head").size().max() == 10
    assert children.groupby(["head", "age"]).size().max() == 2

"""Model fits against scikit-learn and SciPy, on ungrouped rows."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression, PoissonRegressor
from sklearn.linear_model import Ridge as SklearnRidge

from popsmith.simulate.design import designs
from popsmith.simulate.pareto import fit_pareto
from popsmith.simulate.probabilities import Method, class_probabilities
from popsmith.simulate.regression import Ridge, fit_linear, fit_poisson
from popsmith.simulate.sample import Notes
from support.samples import sample_of


@pytest.fixture(scope="module")
def people():
    rng = np.random.default_rng(3)
    rows = pd.DataFrame(
        {
            "sex": rng.choice(["f", "m"], 900),
            "town": rng.choice(list("abcd"), 900),
            "age": rng.integers(16, 80, 900),
        }
    )
    score = 0.03 * (rows["age"] - 45) + (rows["sex"] == "f") * (rows["town"] == "a")
    weight = rng.uniform(0.5, 3, 900)
    return rows.assign(
        outcome=np.digitize(score + rng.logistic(size=900), [-0.7, 0.9]),
        amount=score + rng.normal(size=900),
        count=rng.poisson(np.exp(score)),
        weight=weight / weight.mean(),
    )


# sex * town + linear(age)
TERMS = [[(0, "auto")], [(1, "auto")], [(0, "auto"), (1, "auto")], [(2, "linear")]]


def plain_design(rows):
    dummies = pd.get_dummies(rows[["sex", "town"]].assign(both=rows["sex"] + rows["town"]))
    return dummies.assign(age=stats.zscore(rows["age"])).to_numpy(float)


@pytest.mark.parametrize("penalty", [1e-6, 0.1, 5])
def test_multinomial_probabilities_agree_with_scikit_learn(people, penalty):
    sample = sample_of(people, people, ["sex", "town", "age"], terms=TERMS)
    notes = Notes()
    ours = class_probabilities(sample, 3, Method(ridge=Ridge(penalty)), notes)
    theirs = LogisticRegression(C=1 / penalty, solver="newton-cg", tol=1e-10, max_iter=500)
    theirs.fit(plain_design(people), people["outcome"], sample_weight=people["weight"])
    assert ours == pytest.approx(theirs.predict_proba(plain_design(people)), abs=1e-6)
    assert not notes.found


def test_linear_and_poisson_fits_agree_with_scikit_learn(people):
    design, _ = designs(sample_of(people, people, ["sex", "town", "age"], terms=TERMS))
    plain, weights = plain_design(people), people["weight"].to_numpy()
    linear = fit_linear(design, people["amount"].to_numpy(), weights, None, Ridge(2))
    theirs = SklearnRidge(alpha=2).fit(plain, people["amount"], weights)
    assert design.matrix @ linear.coefficients == pytest.approx(theirs.predict(plain), abs=1e-6)

    poisson = fit_poisson(design, people["count"].to_numpy(), weights, None, Ridge(2))
    theirs = PoissonRegressor(alpha=2 / 900, solver="newton-cholesky", tol=1e-12)
    theirs.fit(plain, people["count"], weights)
    assert np.exp(design.matrix @ poisson.coefficients) == pytest.approx(
        theirs.predict(plain), rel=1e-6
    )


def test_a_stratum_with_a_vanishing_penalty_is_its_own_fit(people):
    sample = sample_of(people, people, ["sex", "town"], by=[0], terms=[[(1, "auto")]])
    ours = class_probabilities(sample, 3, Method(ridge=Ridge(1e-6)), Notes())
    cells = people.groupby(["sex", "town"])["weight"].transform("sum")
    own = people.groupby(["sex", "town", "outcome"])["weight"].transform("sum")
    assert ours[np.arange(900), people["outcome"]] == pytest.approx(own / cells, abs=1e-6)


@pytest.mark.parametrize("estimator", ["moments", "pwm", "mle"])
@pytest.mark.parametrize("shape", [-0.3, 0.2])
def test_pareto_estimators_recover_a_known_tail(estimator, shape):
    excesses = stats.genpareto.ppf((np.arange(4000) + 0.5) / 4000, shape, scale=700)
    fitted = fit_pareto(excesses, np.ones(4000), estimator)
    assert fitted.scale == pytest.approx(700, rel=0.02)
    assert fitted.shape == pytest.approx(shape, abs=0.02)
    assert fitted.mass_below(900) == pytest.approx(
        stats.genpareto.cdf(900, fitted.shape, scale=fitted.scale)
    )


def test_weighted_likelihood_agrees_with_scipy_on_repeated_rows():
    rng = np.random.default_rng(1)
    excesses, weights = np.sort(rng.pareto(4, 200)), rng.integers(1, 4, 200)
    shape, _, scale = stats.genpareto.fit(np.repeat(excesses, weights), floc=0)
    assert fit_pareto(excesses, weights, "mle") == pytest.approx((scale, shape), abs=1e-3)


@pytest.mark.parametrize("method", ["multinom", "tree", "forest", "boosting"])
def test_age_is_usable_as_it_is(method):
    rng = np.random.default_rng(5)
    ages = pd.DataFrame({"age": np.arange(16, 90)})
    truth = 0.05 + 0.85 * np.exp(-(((ages["age"] - 42) / 16) ** 2))
    survey = ages.loc[ages.index.repeat(60)].assign(
        outcome=1 * (rng.random(74 * 60) < truth.repeat(60))
    )
    ours = class_probabilities(sample_of(survey, ages, ["age"]), 2, Method(method), Notes())
    # Raw shares of 60 respondents are out by about 0.04; a straight line would be by 0.2.
    assert np.abs(ours[:, 1] - truth).mean() < 0.045


@pytest.mark.parametrize("method", ["multinom", "tree"])
def test_thin_strata_fall_back_and_say_so(method):
    survey = pd.DataFrame(
        [("north", "a", 0)] * 40 + [("north", "b", 1)] * 40 + [("north", "c", 1)] * 40
        + [("south", "a", 0)] * 40 + [("south", "b", 1)] * 40 + [("isle", "b", 1)] * 3,
        columns=["region", "kind", "outcome"],
    )  # fmt: skip
    cells = pd.DataFrame(
        {"region": ["south", "isle", "moon", "north"], "kind": ["c", "a", "a", "a"]}
    )
    notes = Notes()
    sample = sample_of(survey, cells, ["region", "kind"], by=[0], terms=[[(1, "auto")]])
    ours = class_probabilities(sample, 2, Method(method), notes)
    assert ours[:, 1] == pytest.approx([1, 1, 0, 0], abs=0.02)
    places = {code: list(found) for (code, _), found in notes.found.items()}
    assert places.pop("separation", ["kind"] if method == "tree" else None) == ["kind"]
    assert places == {
        "unseen_level": ["kind = a in isle", "kind = c in south"],
        "single_class": ["isle"],
        "unseen_group": ["moon"],
    }


def test_a_fit_that_is_cut_short_is_reported(people):
    notes = Notes()
    class_probabilities(sample_of(people, people, ["age"]), 3, Method(ridge=Ridge(0.1, 1)), notes)
    assert [code for code, _ in notes.found] == ["not_converged"]

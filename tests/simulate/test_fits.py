"""Model fits against scikit-learn and SciPy, on ungrouped rows."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.linear_model import LogisticRegression, PoissonRegressor
from sklearn.linear_model import Ridge as SklearnRidge

from popsmith.simulate.drawing.certainty import find_absent_ends
from popsmith.simulate.fitting.design import Layout
from popsmith.simulate.fitting.pareto import fit_pareto
from popsmith.simulate.fitting.probabilities import Method
from popsmith.simulate.fitting.regression import Ridge, fit_linear, fit_poisson
from popsmith.simulate.fitting.selection import Sought, choose_predictors, neighbours_differ
from popsmith.simulate.notes import Notes
from support.samples import predicted, sample_of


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
    ours = predicted(*sample, 3, Method(ridge=Ridge(penalty)), notes)
    theirs = LogisticRegression(C=1 / penalty, solver="newton-cg", tol=1e-10, max_iter=500)
    theirs.fit(plain_design(people), people["outcome"], sample_weight=people["weight"])
    assert ours == pytest.approx(theirs.predict_proba(plain_design(people)), abs=1e-6)
    assert not notes.found


def test_linear_and_poisson_fits_agree_with_scikit_learn(people):
    design = Layout(sample_of(people, people, ["sex", "town", "age"], terms=TERMS)[0]).survey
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
    ours = predicted(*sample, 3, Method(ridge=Ridge(1e-6)), Notes())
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
    ours = predicted(*sample_of(survey, ages, ["age"]), 2, Method(method), Notes())
    # Raw shares of 60 respondents are out by about 0.04; a straight line would be by 0.2.
    assert np.abs(ours[:, 1] - truth).mean() < 0.045


@pytest.mark.parametrize("method", ["multinom", "tree", "forest"])
def test_small_strata_borrow_from_the_whole_survey_and_are_not_memorised(method):
    rng = np.random.default_rng(6)
    survey = pd.DataFrame(
        {"town": np.repeat(list("abcdefghijkl"), 30), "age": rng.integers(0, 90, 360)}
    )
    wanted = pd.concat([survey, survey.assign(town="moon")])

    def chances(outcome):
        sample = sample_of(
            survey.assign(outcome=outcome), wanted, ["town", "age"], [0], [[(1, "auto")]]
        )
        return predicted(*sample, 2, Method(method))[:, 1]

    follows_age = chances(1 * (survey["age"] < 30))
    assert np.abs(follows_age - (wanted["age"] < 30)).mean() < 0.06
    # A model that knew its respondents would give each their own toss of a coin.
    tosses = rng.integers(2, size=360)
    assert np.where(tosses, chances(tosses)[:360], 1 - chances(tosses)[:360]).mean() < 0.56


def test_the_predictors_that_matter_are_found_among_copies_and_noise():
    rng = np.random.default_rng(7)
    columns = list(rng.integers(5, size=(30, 2000)))
    columns[4] = np.where(rng.random(2000) < 0.9, columns[3], 0)
    outcome = np.digitize(columns[3] + 0.5 * columns[20] + rng.normal(size=2000), [2, 4])

    def chosen(outcome, given):
        sought = Sought(outcome, np.full(2000, np.nan))
        return choose_predictors(sought, given, columns, 8, np.zeros(30, bool))

    assert chosen(outcome, []) == [3, 20]
    assert chosen(outcome, [columns[3]]) == [20]
    assert chosen(rng.permutation(outcome), []) == []


def test_a_modest_shift_of_an_amount_is_found_behind_a_stronger_predictor():
    rng, found = np.random.default_rng(8), np.zeros(6)
    for _ in range(40):
        luck = rng.normal(size=2000)
        school = np.digitize(luck + 0.7 * rng.normal(size=2000), [-0.5, 0.7])
        owns = 1 * (luck + 1.5 * rng.normal(size=2000) > 0)
        pay = np.exp(0.4 * school + 0.12 * owns + 0.5 * rng.normal(size=2000))
        sought = Sought(np.digitize(pay, np.quantile(pay, np.arange(1, 8) / 8)), pay)
        columns = [school, owns, *rng.integers(3, size=(4, 2000))]
        found[choose_predictors(sought, [], columns, 8, np.ones(6, bool))] += 1 / 40
    assert found[:2].min() > 0.9 and found[2:].mean() < 0.1


def test_only_the_ends_of_a_range_are_absent_and_not_by_luck():
    rng = np.random.default_rng(9)
    age = rng.integers(16, 90, 3000)
    retired, student = rng.random(3000) < 0.6 * (age >= 58), (age < 23) | (rng.random(3000) < 0.004)
    absent = find_absent_ends(age, 90, np.select([retired, student], [1, 2]), 3)
    assert np.flatnonzero(~absent[:, 1]).tolist() == list(range(58, 90))
    assert not absent[16 : age[student & ~retired].max() + 1, 2].any()
    for _ in range(200):
        assert not find_absent_ends(age, 90, rng.choice(3, 3000, p=[0.9, 0.09, 0.01]), 3).any()


def test_codes_are_told_from_quantities():
    rng = np.random.default_rng(8)
    ranks = rng.integers(80, size=4000)
    assert neighbours_differ(rng.integers(2, size=80)[ranks], ranks)
    assert not neighbours_differ(1 * (ranks > 40), ranks)
    assert not neighbours_differ(1 * (rng.random(4000) < ranks / 80), ranks)


def test_a_fit_that_is_cut_short_is_reported(people):
    notes = Notes()
    predicted(*sample_of(people, people, ["age"]), 3, Method(ridge=Ridge(0.1, 1)), notes)
    assert [code for code, _ in notes.found] == ["not_converged"]

"""The macros, on the demo country, whose complete population is the known truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from demo.country import make_country
from support.host import DbtFailed
from support.measures import distance


@pytest.fixture(scope="module")
def truth():
    country = make_country(300)
    persons = country.persons.merge(country.households)
    persons["income"] = persons["income"].astype(float)
    return persons.assign(id=np.arange(len(persons)) * 7 + 2**60)


@pytest.fixture(scope="module")
def frame(truth):
    return truth[["id", "household", "region", "relation", "age", "sex"]]


def chain(*calls):
    """Each call reads the one before as `previous`."""
    names = ["table('frame')", *(f"'step_{index}'" for index in range(len(calls)))]
    ctes = (
        f"step_{index} as ({{{{ popsmith.{call.replace('previous', names[index])} }}}})"
        for index, call in enumerate(calls)
    )
    return f"with {', '.join(ctes)} select * from step_{len(calls) - 1}"


@pytest.mark.parametrize(
    "options",
    [
        "method='multinom', predictors='sex * age', by='region', penalty=0.5, max_iterations=50",
        "method='distribution'",
        "method='tree', min_leaf=30, max_depth=8",
        "method='forest', trees=15, predictors=['sex', 'age']",
        "method='boosting', trees=20, learning_rate=0.3, predictors=['sex', 'age']",
    ],
)
def test_every_categorical_method_recovers_the_truth(host, truth, frame, options):
    call = f"simulate_categorical(previous, table('survey'), 'status', key='id', {options})"
    result = host.select(chain(call), frame=frame, survey=truth).merge(truth[["id", "age_band"]])
    assert list(result) == [*frame, "status", "age_band"] and len(result) == len(frame)
    assert (result["status"].isna() == (result["age"] < 16)).all()
    # Ignoring the predictors would give 0.3.
    joint = ["age_band", "sex", "status"]
    assert distance(result[joint].astype(str), truth[joint].astype(str)) < 0.03


def test_draws_are_stratified_repeatable_and_independent(host):
    frame = pd.DataFrame({"id": [f"p{n}" for n in range(4000)], "own": range(4000)})
    survey = pd.DataFrame({"a": [1, 2, None], "b": list("xyy"), "c": list("xyy"), "w": [5, 3, 2]})
    calls = [
        "draw_from_distribution(previous, table('survey'), 'a', 'id', weight='w', missing_as=9)",
        "draw_from_distribution(previous, table('survey'), 'b', key='id', weight='w')",
        "draw_from_distribution(previous, table('survey'), 'c', key='id', weight='w', by='b')",
    ]
    result = host.select(chain(*calls), frame=frame, survey=survey).sort_values(
        "id", ignore_index=True
    )
    # Independent draws would be out by about 30.
    assert result["a"].value_counts().to_dict() == pytest.approx({1: 2000, 2: 1200, 9: 800}, abs=4)
    assert stats.chi2_contingency(pd.crosstab(result["a"], result["b"])).pvalue > 0.001
    assert abs(result["own"].corr(result["a"])) < 0.05
    assert (result["b"] == result["c"]).all()
    shuffled = host.select(chain(*calls), frame=frame[::-1], survey=survey[::-1])
    pd.testing.assert_frame_equal(shuffled.sort_values("id", ignore_index=True), result)


def test_structural_zeros_as_conditions_and_tables(host, truth, frame):
    host.write(
        never="sex,status\nFemale ,unemployed\n",
        only="relation,status\nchild,student\nchild,\n",
    )
    call = """simulate_categorical(previous, table('survey'), 'status', key='id', predictors='age',
        censor=["age > 70 and status = 'employed'", {'table': 'never.csv'}],
        limit=[{'where': "region = 'Coast' and age >= 80", 'to': "status = 'retired'"},
               {'table': 'only.csv'}])"""
    result = host.select(chain(call), frame=frame, survey=truth)
    assert not len(result.query("age > 70 and status == 'employed'"))
    assert set(result.query("status == 'unemployed'")["sex"]) == {"male"}
    assert set(result.query("region == 'Coast' and age >= 80")["status"]) == {"retired"}
    assert set(result.query("relation == 'child'")["status"].fillna("")) == {"student", ""}


def test_relatives_inherit_or_follow_the_head(host, truth, frame):
    rng = np.random.default_rng(4)
    of_head = rng.choice(list("abc"), truth["household"].max() + 1)[truth["household"]]
    strays = (truth["relation"] != "head") & (rng.random(len(truth)) < 0.3)
    survey = truth.assign(faith=np.where(strays, rng.choice(list("abc"), len(truth)), of_head))
    call = """simulate_relation(previous, table('survey'), 'faith', key='id',
        household_id='household', relation='relation', head='head', direct='child',
        predictors='sex')"""
    result = host.select(chain(call), frame=frame, survey=survey)
    heads = result.query("relation == 'head'").set_index("household")["faith"]
    same = (result["faith"] == result["household"].map(heads)).groupby(result["relation"]).mean()
    assert same.to_dict() == {"head": 1, "child": 1, "partner": pytest.approx(0.8, abs=0.03)}
    with pytest.raises(DbtFailed, match="do not have exactly one 'head': '1'"):
        host.select(chain(call), survey=pd.concat([survey, survey[:1]]))


@pytest.mark.parametrize(
    "options",
    [
        "keep_class=true, estimator='pwm', upper=150000, censor='age < 18 and income > 20000'",
        "method='lm', trim=0",
        "method='lm', errors='normal', const=100, trim=[0, 0.001], by='sex'",
    ],
)
def test_continuous_methods_recover_the_truth(host, truth, options):
    frame = truth[["id", "age", "sex", "status"]]
    call = f"simulate_continuous(previous, table('survey'), 'income', key='id', {options})"
    result = host.select(chain(call), frame=frame, survey=truth)
    assert (result["income"].isna() == (result["age"] < 16)).all()
    assert stats.ks_2samp(result["income"].dropna(), truth["income"].dropna()).statistic < 0.03
    means = [
        side.query("status in ('employed', 'retired')").groupby("status")["income"].mean()
        for side in (result, truth)
    ]
    assert means[0].to_dict() == pytest.approx(means[1].to_dict(), rel=0.05)
    if "keep_class" in options:
        assert result["income"].max() <= 150000 and not len(
            result.query("age < 18 and income > 20000")
        )
        assert (result.query("income == 0")["income_class"] == "0").all()


def test_draws_follow_known_distributions(host):
    grid = (np.arange(3000) + 0.5) / 3000
    survey = pd.DataFrame(
        {
            "tail": stats.genpareto.ppf(grid, 0.1, loc=10, scale=5),
            "plain": stats.norm.ppf(grid, -3, 2),
            "signed": np.where(
                grid < 0.2, -50 * grid - 1, stats.lognorm.ppf((grid - 0.2).clip(1e-9) / 0.8, 1)
            ),
            "visits": stats.poisson.ppf(grid, 3.5),
        }
    )
    start = "simulate_continuous(previous, table('survey'), key='id', predictors=[], column="
    calls = [
        "'tail', breaks=[10, 12, 20, 'inf'], threshold=10, estimator='mle')",
        "'plain', method='lm', log=false, zeros=false, errors='normal', trim=0)",
        "'signed', method='lm', zeros=false, breaks=[-11, -1], trim=0)",
        "'visits', method='poisson')",
    ]
    result = host.select(
        chain(*(start + c for c in calls)), frame=pd.DataFrame({"id": range(20000)}), survey=survey
    )
    for column in survey:
        assert stats.ks_2samp(result[column], survey[column], method="asymp").statistic < 0.01, (
            column
        )
    assert result["visits"].dtype == np.int64
    assert np.abs(result[list(survey)].corr("spearman").to_numpy() - np.eye(4)).max() < 0.03


def test_household_values(host):
    frame = pd.DataFrame({"id": range(6), "home": [1, 1, 1, 2, 2, 3], "kind": [*"abbab", None]})
    survey = pd.DataFrame({"home": range(90), "kind": ["a", "b", None] * 30, "x": [1.0, 4, 9] * 30})
    survey = survey.assign(sum=survey["x"], mean=survey["x"], random=survey["x"])
    start = (
        "simulate_continuous(previous, table('survey'), key='id', household_id='home', "
        "predictors='kind', eps=0.1, "
    )
    calls = [
        f"{start}column='{rule}', by_household='{rule}')" for rule in ("sum", "mean", "random")
    ]
    result = host.select(chain(*calls) + " order by id", frame=frame, survey=survey)
    assert result["sum"].tolist() == [9, 9, 9, 5, 5, 9]
    assert result["mean"].tolist() == [3, 3, 3, 2.5, 2.5, 9]
    assert result.groupby("home")["random"].nunique().max() == 1 and set(result["random"][:5]) <= {
        1,
        4,
    }


def test_components_add_up_and_follow_their_cells(host, truth):
    parts = ["earnings", "pension", "benefits"]
    call = (
        f"simulate_components(previous, table('survey'), 'income', {parts}, key='id', "
        "by='status', replace_empty='min')"
    )
    result = host.select(chain(call), frame=truth[["id", "status", "income"]], survey=truth)
    assert result[parts].sum(axis=1, min_count=1).to_numpy() == pytest.approx(
        result["income"].to_numpy(), nan_ok=True
    )
    assert set(result.query("pension > 0")["status"]) == {"retired"}
    assert result[parts].sum().to_dict() == pytest.approx(truth[parts].sum().to_dict(), rel=0.03)


def test_structure_and_resampling(host, truth):
    survey = truth.query("household % 10 == 0").assign(
        w=lambda rows: 2 + rows["household"] // 10 % 3
    )
    call = "simulate_structure(previous, 'household', weight='w', strata='region', keep=['age'])"
    result = host.select(chain(call), frame=survey)
    assert sorted(result["person_id"]) == list(range(1, survey["w"].sum() + 1))
    assert (
        result.groupby(["region", "age"])
        .size()
        .equals(survey.groupby(["region", "age"])["w"].sum())
    )

    result = host.select(
        chain("sample_households(previous, 'household', size_factor=3, strata='region')")
    )
    assert result["household"].nunique() == 3 * survey["household"].nunique()
    assert (result.groupby("household")["size"].transform("size") == result["size"]).all()
    assert set(result["source_household_id"]) <= set(survey["household"])


def test_zones_and_annealing_keep_households_whole(host, truth, frame):
    sizes = truth.groupby(["region", "district"])["household"].agg(homes="nunique", people="size")
    ages = truth.groupby(["district", "age_band"]).size().rename("n")
    host.write(sizes=sizes.reset_index(), ages=ages.reset_index())
    placed = host.select(
        chain(
            "assign_zones(previous, 'sizes.parquet', 'district', 'household', "
            "'region', 'homes', 'people')"
        ),
        frame=frame.assign(age_band=truth["age_band"]),
    )
    assert (
        placed.groupby(["region", "district"])["household"]
        .agg(homes="nunique", people="size")
        .equals(sizes)
    )

    controls = [
        {"table": "sizes.parquet", "zone": "district", "level": "household", "total": "homes"},
        {
            "table": "ages.parquet",
            "zone": "district",
            "level": "person",
            "by": ["age_band"],
            "count": "n",
        },
    ]
    geography = {"table": "sizes.parquet", "levels": ["region", "district"]}
    for options in ("", f", geography={geography}, split='region'"):
        result = host.select(
            chain(f"anneal(previous, {controls}, 'household'{options})"), frame=placed
        )
        assert result.groupby(["district", "age_band"]).size().equals(ages)
        assert result.groupby(["region", "district"])["household"].nunique().equals(sizes["homes"])
        members = result.groupby("household")["id"].transform("size")
        assert members.equals(result["source_household_id"].map(frame.groupby("household").size()))


def test_fidelity_and_disclosure_risk_by_hand(host):
    survey = pd.DataFrame({"a": list("xxyz"), "b": [1, 1, 2, None], "w": [1, 1, 1, 2]})
    frame = pd.DataFrame({"a": list("xyyy"), "b": [2, 2, 2, 3]})
    result = (
        host.select(
            chain("fidelity(previous, table('survey'), 'a', 'b', weight='w')"),
            frame=frame,
            survey=survey,
        )
        .fillna({"other_variable": ""})
        .set_index(["variable", "other_variable"])
    )
    assert result["total_variation"].to_dict() == pytest.approx(
        {("a", ""): 0.55, ("a", "b"): 0.8, ("b", ""): 0.8}
    )
    assert result.loc[("a", ""), "hellinger"] == pytest.approx(
        np.sqrt(1 - np.sqrt(0.1) - np.sqrt(0.15))
    )
    assert result.loc[("b", ""), "kolmogorov_smirnov"] == pytest.approx(2 / 3)
    risk = host.select(chain("disclosure_risk(previous, table('survey'), ['a', 'b'])"))
    assert risk.values[:, :6].tolist() == [["a, b", 2, 1, 0, 0.5, 2]]


def test_households_and_attributes_at_risk_by_hand(host):
    def table(*homes):
        rows = [(home, *member) for home, own in enumerate(homes) for member in own.split()]
        return pd.DataFrame(rows, columns=["home", "key", "secret"])

    survey = table("ax bx", "by ax", "ay cx", "dy", "bx bx")
    # The first is whole. The second and third hold a surveyed household, and one more.
    frame = table("cx ay", "dy ex", "bx bx bx")
    call = "disclosure_risk(previous, table('survey'), 'key', 'home', targets='secret')"
    risk = host.select(chain(call), frame=frame, survey=survey).iloc[0]
    assert (risk["unique_households"], risk["replicated_households"]) == (3, 1)
    # Of nine respondents, the population shows ay, cx, dy and three bx. The others' answers give
    # each ax 1/2 and each bx 2/3; c and d are guessed from everyone.
    assert risk["attribute_disclosure"] == pytest.approx(6 / 9)
    assert risk["attribute_baseline"] == pytest.approx((1 + 2 + 5 / 8 + 2 / 8) / 9)


def test_fidelity_sees_broken_households_and_knows_noise(host):
    rng = np.random.default_rng(9)

    def couples(link):
        pairs = rng.multivariate_normal([0, 0], [[1, link], [link, 1]], 1500)
        rows = pd.DataFrame({"home": np.arange(3000) // 2, "x": pairs.ravel()})
        return rows.assign(**{name: rng.integers(8, size=3000) for name in "abcd"})

    survey, frame = couples(0.6), couples(0)
    call = "fidelity(previous, table('survey'), ['a', 'b', 'c', 'd'], 'x', household_id='home')"
    result = host.select(chain(call), frame=frame, survey=survey)
    [found] = result.query("is_beyond_noise").itertuples()
    assert found.other_variable == "x of another member"
    assert (found.survey_likeness, found.population_likeness) == pytest.approx(
        [np.corrcoef(side["x"].to_numpy().reshape(-1, 2).T)[0, 1] for side in (survey, frame)],
        abs=1e-3,
    )
    alike = result.query("not is_beyond_noise")
    assert alike["total_variation"].sum() == pytest.approx(alike["noise"].sum(), rel=0.1)
    assert found.classifier_auc == pytest.approx(0.5, abs=0.025)
    # The best possible rule scores 0.76 on a shift of one standard deviation.
    shifted = host.select(chain(call), frame=frame.assign(x=frame["x"] + 1))
    assert shifted["classifier_auc"][0] == pytest.approx(0.74, abs=0.03)


def test_a_code_that_an_earlier_macro_drew_is_no_quantity(host):
    rng = np.random.default_rng(10)
    jobs = pd.DataFrame(
        {"job": rng.choice(9000, 40, replace=False), "licence": rng.choice(list("ab"), 40)}
    )
    survey = jobs.sample(800, replace=True, random_state=1)
    survey["licence"] = survey["licence"].mask(rng.random(800) < 0.1, "c")
    frame = pd.DataFrame({"id": range(2000), "job": np.resize(jobs["job"], 2000)})
    call = "simulate_categorical(previous, table('survey'), 'licence', key='id')"
    result = host.select(chain(call), frame=frame, survey=survey).merge(jobs, on="job")
    assert (result["licence_x"] == result["licence_y"]).mean() == pytest.approx(0.9, abs=0.03)


def test_labels_are_matched_and_bad_input_is_refused(host):
    survey = pd.DataFrame({"sex": ["female", "male"], "job": ["a", "b"], "w": [1, -1]})
    frame = pd.DataFrame({"id": [1, 2], "sex": ["Female ", "MALE"]})
    start = "simulate_categorical(previous, table('survey'), 'job', key='id', method='distribution'"
    assert host.select(chain(start + ")") + " order by id", frame=frame, survey=survey)[
        "job"
    ].tolist() == ["a", "b"]
    for more, rows, message in [
        (
            ")",
            frame.assign(sex=["F", "M"]),
            "Only the first has 'F', 'M'; only the second has 'female', 'male'",
        ),
        (")", frame.assign(id=1), "repeated or missing: '1'"),
        (")", frame.assign(job=1), "would add the column 'job'"),
        (", weight='w')", frame, "weights in column 'w'.*'-1'"),
        (", predictors=['sx'])", frame, "Did you mean 'sex'"),
        (", censor='sex is null')", frame, "has to mention a column that it restricts: 'job'"),
    ]:
        with pytest.raises(DbtFailed, match=message):
            host.select(chain(start + more), frame=rows)


def test_whole_values_stay_inside_their_classes_and_rules(host):
    survey = pd.DataFrame({"x": range(-4, 16), "y": np.arange(20) ** 2 / 7})
    start = "simulate_continuous(previous, table('survey'), key='id', predictors=[], column="
    calls = [
        "'x', breaks=[-4, 0, 5, 10, 15], gpd=false, censor='x > 5 and x <= 10')",
        "'y', method='lm', log=false, errors='normal', censor='y < 0')",
    ]
    frame = pd.DataFrame({"id": range(1500)})
    result = host.select(chain(*(start + call for call in calls)), frame=frame, survey=survey)
    allowed = [*range(-4, 6), *range(11, 16)]
    assert result["x"].value_counts().to_dict() == pytest.approx(dict.fromkeys(allowed, 100), abs=4)
    assert result["y"].min() == 0


def test_zones_and_annealing_refuse_to_lose_or_split_households(host):
    frame = pd.DataFrame({"home": [1, 1, 2], "region": ["a", "a", "b"]})
    zones = "assign_zones(previous, 'zones.csv', 'zone', 'home', 'region', person_count='n')"
    control = {"table": "zones.csv", "zone": "region", "level": "household", "total": "n"}
    for call, table, rows, message in [
        (zones, "a,1,2", frame, "'b' in column 'region' of the population cannot be found"),
        (zones, "a,1,2\nb,2,0", frame, "counts nobody in region 'b'"),
        (zones, "a,1,2\nb,2,-1", frame, "column 'n' of zones.csv must be numbers.*'-1'"),
        (zones, "a,1,2\nb,2,1", frame.assign(home=1), "members who differ in region: '1'"),
        (f"anneal(previous, [{control}], 'home')", "a,1,2", frame, "would lose.*'b'"),
    ]:
        host.write(zones=f"region,zone,n\n{table}\n")
        with pytest.raises(DbtFailed, match=message):
            host.select(chain(call), frame=rows)


@pytest.mark.parametrize(
    ("outcome", "message"),
    [("own", "12,000 respondents and 12,000 outcomes"), ("few", "12,001 terms for each")],
)
def test_a_model_past_the_limits_is_refused(host, outcome, message):
    frame = pd.DataFrame({"id": range(12_000), "place": np.arange(12_000).astype(str)})
    survey = frame.assign(own=frame["place"], few=frame["id"] % 5)
    call = f"simulate_categorical(previous, table('survey'), '{outcome}', key='id', "
    with pytest.raises(DbtFailed, match=message):
        host.select(chain(call + "predictors='place')"), frame=frame, survey=survey)

"""The assemble macros and data tests, as a user calls them."""

import numpy as np
import pandas as pd
import pytest

from support.host import DbtFailed, Host

PEOPLE = "table('people')"
LABELS = ["O'Brien\"; --", "{{ 1 }}"]


@pytest.fixture
def people():
    """Text ids in the order of `income`, and columns named like the macros' own."""
    rng = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "person_id": [f"2018HU{number:05}" for number in range(1200)],
            "income": np.arange(1200),
            "age": rng.integers(20, 50, 1200),
            "sex": rng.choice(["female", "male"], 1200),
            "part": rng.choice(LABELS, 1200),
            "id": np.arange(1200) // 3,
            "Age Group": rng.choice(["a", "b", "c"], 1200),
            "draw": rng.integers(0, 60, 1200),
        }
    )


def call(host, macro, **tables):
    return host.select("{{ popsmith." + macro + " }}", **tables)


def test_pairs_stay_in_their_group_and_a_bad_fit_is_reported(host, people):
    sides = {"men": people.query("sex == 'male'"), "women": people.query("sex == 'female'")}
    arguments = "table('men'), table('women'), 'person_id', 'age', {'mean': %d, 'sd': 3}, by='part'"
    for mean, fits, household in ((0, True, "household='id'"), (20, False, "first_household=7")):
        pairs = call(host, f"pair({arguments % mean}, {household})", **sides)
        assert sorted([*pairs["left_id"].dropna(), *pairs["right_id"].dropna()]) == list(
            people["person_id"]
        )
        matched, known = pairs.dropna(), people.set_index("person_id")
        assert len(matched) == pd.crosstab(people["part"], people["sex"]).min(axis=1).sum()
        left, right = (known.loc[matched[side]].reset_index() for side in ("left_id", "right_id"))
        assert left["part"].equals(right["part"])
        homes = left["id"] if fits else range(7, 7 + len(matched))
        assert sorted(matched["household_id"]) == sorted(homes)

        fit = call(host, f"pair_fit(table('pairs'), {arguments % mean})", pairs=pairs)
        assert set(fit["part"]) == set(LABELS) and set(fit["fits"]) == {fits}
        gaps = (left["age"] - right["age"]).value_counts().to_dict()
        assert fit.query("achieved > 0").groupby("gap")["achieved"].sum().to_dict() == gaps


def test_an_empty_side_leaves_everyone_unmatched(host, people):
    pairs = host.select(
        "with nobody as (from people where false) from ({{ popsmith.pair('nobody', 'people', "
        "'person_id', 'age', "
        "{'distribution': 'table', 'shares': {0: 1, -1: 2}}, by='sex') }})",
        people=people,
    )
    assert pairs["left_id"].isna().all() and sorted(pairs["right_id"]) == list(people["person_id"])


def test_status_follows_age_and_keeps_totals(host, people):
    nodes = pd.DataFrame({"at": [25, 45], "p": [0.1, 0.5], "from": [20, 35], "to": [34, 49]})
    fixed = host.select(
        "with shares as ({{ popsmith.interpolate_ages(table('nodes'), node='at', value='p', "
        "lower='from', "
        "upper='to', extend_down=true) }}) "
        "from ({{ popsmith.status_by_age(table('people'), 'shares', column='Age Group', "
        "status='a', within='sex') }})",
        people=people,
        nodes=nodes,
    )
    totals = ["sex", "Age Group"]
    assert fixed.groupby(totals).size().equals(people.groupby(totals).size())
    for _, rows in fixed.groupby("sex"):
        holds, shares = rows["Age Group"].eq("a"), (rows["age"] - 20) * 0.02
        excess = holds - shares * holds.sum() / shares.sum()
        assert excess.groupby(rows["age"]).sum().abs().max() < 1


@pytest.mark.parametrize(
    ("options", "column", "is_long"),
    [
        ("max_hours=9", "draw", "draw > 9"),
        ("max_hours='c', order=['b', 'c', 'a']", "Age Group", "`Age Group` == 'a'"),
    ],
)
def test_students_get_the_short_hours(host, people, options, column, is_long):
    fixed = call(
        host,
        f"student_hours({PEOPLE}, column='{column}', students='age < 30', by='sex', {options})",
        people=people,
    )
    assert fixed.groupby(["sex", column]).size().equals(people.groupby(["sex", column]).size())
    assert fixed["hours_over_limit"].equals(fixed.eval(f"age < 30 and {is_long}"))
    fewest = people.eval("age < 30").astype(int) - ~people.eval(is_long)
    assert (
        fixed["hours_over_limit"].sum() == fewest.groupby(people["sex"]).sum().clip(lower=0).sum()
    )


def test_samples_have_their_sizes_whatever_the_spelling(host, people):
    sizes = pd.DataFrame({"sex": ["Female ", "MALE"], "n": [5, 40]})
    rows = call(
        host,
        f"sample_groups({PEOPLE}, table('sizes'), by='sex', count='n')",
        people=people,
        sizes=sizes,
    )
    assert len(rows) == 1200
    assert rows.groupby("sex")["is_sampled"].sum().to_dict() == {"female": 5, "male": 40}


def test_same_sex_couples_favour_an_age_range(host, people):
    upweight = {"share": 0.75, "min_age": 25, "max_age": 30}
    rows = call(
        host, f"same_sex_couples({PEOPLE}, share=0.2, upweight={upweight}, by='sex')", people=people
    ).merge(people)
    partners = rows.dropna()
    assert len(rows) == 1200 and len(partners) == pytest.approx(240, abs=2)
    assert partners["age"].between(25, 30).mean() == pytest.approx(0.75, abs=0.01)
    assert (partners.groupby(["household_id", "sex"]).size() == 2).all()


def test_shared_households_are_whole_and_of_like_age(host, people):
    rows = call(host, f"share_households({PEOPLE}, size=7, sd=2)", people=people).merge(people)
    assert len(rows) == 1200 and rows["household_id"].value_counts().tolist() == [7] * 171
    assert rows.groupby("household_id")["age"].std().mean() < 2.5

    joined = call(
        host,
        f"share_households({PEOPLE}, table('hosts'), household='id', size=2, sd=2)",
        people=people[300:],
        hosts=people[:300],
    ).merge(people)
    assert len(joined) == 900
    assert joined["household_id"].value_counts().to_dict() == dict.fromkeys(range(100), 2)
    gaps = joined["age"] - joined["household_id"].map(people[:300].groupby("id")["age"].max())
    assert gaps.std() == pytest.approx(2, abs=0.2)


def test_places_ignore_row_order_and_threads(host, tmp_path, people):
    rolls = pd.MultiIndex.from_product([["01", "02"], range(20, 50)], names=["school", "age"])
    tables = {
        "rolls": rolls.to_frame(index=False).assign(n=15),
        "vacancies": pd.DataFrame({"employer_id": np.arange(900) % 10}),
    }
    sql = """
        with pupils as ({{ popsmith.assign_schools(table('people'), table('rolls'), school='school',
            roll_age='age', roll='n', household='id') }}),
        staff as ({{ popsmith.assign_employers('pupils', table('vacancies')) }}),
        friends as ({{ popsmith.social_network('staff', 'draw', by='sex') }})
        select staff.*, layers
        from staff left join (
            select person_id, list(layer || contact_id order by layer,
                contact_id)::varchar as layers
            from ({{ popsmith.contact_layers('staff', 'friends',
                school='school_id', employer='employer_id',
                closed_schools='age < 30', closed_work='employer_id = 3', max_contacts=4) }})
            group by 1
        ) using (person_id)
        order by person_id
    """
    rows = host.select(sql, people=people, **tables)
    other = Host(tmp_path / "other", duckdb_threads=1, solver_threads=1)
    shuffled = {
        name: table.sample(frac=1, random_state=1)
        for name, table in (tables | {"people": people}).items()
    }
    pd.testing.assert_frame_equal(rows, other.select(sql, **shuffled))
    pd.testing.assert_frame_equal(rows[people.columns], people, check_dtype=False)

    assert rows["employer_id"].value_counts().tolist() == [90] * 10
    for place in ("employer_id", "school_id"):
        assert abs(rows[place].astype(float).corr(rows["income"])) < 0.15
    for layer, closed, place in (
        ("school", "age < 30", "school_id"),
        ("work", "employer_id == 3", "employer_id"),
    ):
        attending = rows[place].notna() & ~rows.eval(closed).fillna(False)
        assert rows["layers"].str.count(layer).sum() == 2 * attending.sum()

    left = call(
        host,
        "remaining_rolls(table('placed'), table('rolls'), school='school', roll_age='age', "
        "roll='n')",
        placed=rows,
    )
    spare = (30 - people["age"].value_counts()).clip(lower=0)
    assert left.groupby("age")["remaining"].sum().to_dict() == spare.to_dict()


@pytest.mark.parametrize(
    ("macro", "message"),
    [
        (
            f"share_households({PEOPLE}, size=2, sd=1, age='agee')",
            "no column 'agee'.*Did you mean 'age'",
        ),
        (
            f"share_households({PEOPLE}, size=2, sd=1, key='id')",
            "'id' of .*people.* repeated or missing: '0'",
        ),
        (
            f"social_network({PEOPLE}, 'draw', age='income')",
            "'income' of .*people.* whole numbers .*'1000'",
        ),
        (f"pair({PEOPLE}, {PEOPLE}, 'person_id', 'age', {{'mean': 1}})", "takes exactly: mean, sd"),
        (
            f"sample_groups({PEOPLE}, table('few'), by='sex', count='n')",
            "do not agree.*'F'.*'female'",
        ),
        (f"sample_groups({PEOPLE}, table('few'), count='n')", "asks for more people"),
        (
            f"assign_schools({PEOPLE}, table('few'), school='n', roll_age='years', roll='n', "
            "sex='sex', school_sex='sex')",
            "'F' in column 'sex' of .*few.* cannot be found.*sex_labels",
        ),
        ("expand_counts(table('few'), 'n', max_persons=10)", "max_persons allows: '2000'"),
        (
            f"assign_ages({PEOPLE}, table('few'), lower='age', upper='age', age='years', "
            "count='n')",
            "nobody in these age bands.*'21-21'",
        ),
    ],
)
def test_bad_input_is_refused(host, people, macro, message):
    with pytest.raises(DbtFailed, match=message):
        call(host, macro, people=people, few=pd.DataFrame({"sex": ["F"], "years": 20, "n": 2000}))


def test_the_data_tests_find_their_faults(host):
    found = host.select(
        """
        select
            (select list(id order by id)
                from ({{ popsmith.test_everyone_once('pairs', 'person_id', 'people') }})),
            (select list(lesser_id order by lesser_id)
                from ({{ popsmith.test_simple_network('pairs', []) }})),
            (select list(gap)
                from ({{ popsmith.test_age_gaps_within(
                'pairs', 'people', 'person_id', 'contact_id', min=-5) }})),
            (select list(taken)
                from ({{ popsmith.test_within_capacity(
                'pairs', 'people', {'contact_id': 'person_id'}, 'room') }}))
        """,
        people=pd.DataFrame({"person_id": [1, 2, 3, 4], "age": [20, 30, 31, 50], "room": 1}),
        pairs=pd.DataFrame({"person_id": [1, 2, 3, 3], "contact_id": [2, 1, 3, 2]}),
    )
    assert [list(values) for values in found.iloc[0]] == [[3, 4], [1, 3], [-10], [2]]


def test_people_and_households_ignore_row_order_and_threads(host, tmp_path, people):
    tables = {
        "people": people.assign(lower=20, upper=49),
        "men": people.query("sex == 'male'"),
        "women": people.query("sex == 'female'"),
        "children": people.assign(age=people["age"] - 20).query("age < 15 and sex == 'male'"),
        "pyramid": pd.DataFrame({"age": range(20, 50), "n": range(30, 60)}),
    }
    other = Host(tmp_path / "other", duckdb_threads=1, solver_threads=1)
    other.select("select 1", **{n: t.sample(frac=1, random_state=1) for n, t in tables.items()})
    host.select("select 1", **tables)
    for macro in (
        "assign_ages('ageless', 'pyramid', lower='lower', upper='upper', count='n')",
        "student_hours('people', column='draw', students='age < 30', max_hours=9)",
        "pair('men', 'women', 'person_id', 'age', {'mean': 2, 'sd': 3}, by='part')",
        "same_sex_couples('people', share=0.2, by='sex')",
        "assign_children('children', 'women', min_parent_age=18, max_parent_age=45, twins=0.1)",
        "share_households('people', size=3, sd=2)",
    ):
        sql = "with ageless as (select * exclude (age) from people) "
        sql += "from ({{ popsmith." + macro + " }}) order by all"
        pd.testing.assert_frame_equal(host.select(sql), other.select(sql))


@pytest.mark.parametrize(
    ("macro", "message"),
    [
        ("social_network(table('crowd'), 'many')", "pairs of friends in one group, and the limit"),
        ("contact_layers(table('crowd'), household='age')", "column 'age' of .* gives: '11249"),
        (
            "create_employers(table('crowd'), industry='person_id', min_employers='many',"
            " max_employers='many', min_staff='many', max_staff='many')",
            "The limit is 200,000,000 employers",
        ),
    ],
)
def test_sizes_past_the_limits_are_refused(host, macro, message):
    crowd = pd.DataFrame({"person_id": range(150_000), "age": 30, "many": 10_000})
    with pytest.raises(DbtFailed, match=message):
        call(host, macro, crowd=crowd)

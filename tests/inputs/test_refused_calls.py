"""Each mistake in a macro's call or rows that no other test makes, with what its message has to say."""

# ruff: noqa: E501
import re

import duckdb
import pytest

from support.ways import RAW_ERROR

TABLES = {
    "people": "select i as person_id, (i + 1) // 2 as home, 20 + i as age, 'f' as sex, 1 as area, 1.0 as w, 0 as zero, i * 1.0 as pay, null::int as blank, if(i = 1, 'inf'::double, i) as huge, i * 1e7 as wealth from range(1, 7) as t (i)",
    "bare": "select person_id, home, age, sex, huge from people",
    "banded": "select 1 as person_id, 0 as low, 4 as high",
    "large": "select i // 3 as block, ['f', 'm', 'All'][i % 3 + 1] as sex, 1 + i % 3 as n from range(100002) as t (i)",
    "typo": "select unnest([1, 2]) as area, unnest(['female', 'femail']) as kind, 3 as n",
    "kinds": "select 'female' as kind",
    "doubled": "select 21 as age, 'a' as school, unnest([2, 3]) as n",
    "unsplit": "select person_id, age from people",
    "zones": "select 1 as area, 6 as n, -1 as slack",
    "unzoned": "select unnest([1, null]) as area, 6 as n",
    "twice": "select 'f' as sex, unnest([1, 2]) as n",
    "padded": "select unnest(['a', 'a ']) as area, 6 as n",
    "summed": "select unnest(['f', 'm', 'Persoane']) as sex, unnest([3, 4, 7]) as n",
    "wide": 'select 3 as "sex.f", 3 as "sex.Total"',
    "rolls": "select null::int as school, 21 as age, 2 as n, 1 as low, 0.5 as value, 2020 as year, 1 as area",
    "elsewhere": "select 90 as age, 5 as n, 2021 as year, 2.0 as value",
    "shares": "select 21 as age, 2.0 as value",
    "links": "select 1 as person_id, 99 as contact_id, 99 as source_household_id, 1 as integer_weight",
}
ZONES = "[{'table': table('zones'), 'zone': 'area', 'level': 'person', 'total': 'n'}]"
MODEL = "key='person_id', predictors=['sex']"
LEAVERS = "year=2020, min_age=20, max_age=30, leaving_year='year', leavers='n', count='n'"


def control(table, settings):
    return f"[{{'table': table('{table}'), 'level': 'person', {settings}}}]"


BY_SEX, BY_AREA = "'by': ['sex'], 'count': 'n'", "'zone': 'area', 'total': 'n'"
# These stop while the macro renders.
CALLS = {
    "weighted_mean($people)": "parameter 'column' was not provided",
    "correct_heaps($people, 'age')": "parameter 'key' was not provided",
    "pair($people, $people)": "pair.gap is required",
    "weighted_mean($people, 'pay', by=['sx'])": "There is no column 'sx' in .* Did you mean 'sex'",
    "estimate_categories($people, ['sex'], household_id='home')": "`household_id` has no effect",
    "estimate_categories($people, ['sex'], weights=$links)": "`weights` needs `household_id`",
    f"calibrate($people, {ZONES}, integerise='unbiased')": "`integerise` and `weight_rows` have no effect",
    f"calibrate($people, {ZONES}, bounds={{'max': 2}})": "`min` and `max` need `household_id`",
    f"reweight($people, {ZONES}, strata='sex')": "reweight.strata is 'sex', which has no effect",
    "ipf([{'table': $zones, 'total': 'n'}])": "some margin needs `by` or `zone`",
    "ipf([{'table': $zones, 'total': 'n'}], weight='w')": "`weight` needs `seed_table`",
    "indicator_columns('a_cte', ['sex'])": "cannot look into the CTE a_cte",
    "simulate_categorical('a_cte', $people, 'area', 'person_id')": "columns of a CTE cannot be inspected",
    f"simulate_continuous($bare, $people, 'pay', {MODEL}, by_household='sum')": "needs `household_id` to find",
    "share_households($people, $bare, size=2, sd=1)": "`existing` and `household` go together",
    "merge_silc('d', 'h', 'r', 'p')": "merge_silc has to inspect d",
    "prepare_sample($people, {}, 'person_id', output='row')": "output: 'row' is not one of",
    "read_file($people)": "does not have a data file's extension",
    "from_run('fit_cells')": "There are no popsmith runs",
    "test_heaping_within($people, 'age')": "needs `min` or `max`",
    "test_no_structural_zeros($people)": "needs `conditions`",
    "test_distribution_close_to($people, $people, 0.1, 'age', measure='ks')": "`measure` is 'total_variation'",
    "test_drift_below($people, 0.1, 'age')": "drift_below needs `mart`",
}
# These stop while the query runs.
ROWS = {
    f"reweight($people, {control('summed', BY_SEX)}, person_id='person_id')": "column 'sex' of .*'Persoane' looks like a total",
    f"""reweight($people, {control("wide", "'variables': ['sex']")})""": "'Total' looks like a total",
    f"reweight($people, {control('twice', BY_SEX)})": "more than one row for the whole population: 'all: f'",
    f"reweight($people, {control('padded', BY_AREA)})": "with and without padding: 'a'",
    f"reweight($people, {control('unzoned', BY_AREA)}, geography={{'table': $zones, 'levels': ['area']}})": "is NULL in the rows with: 'n = 6'",
    f"""reweight($people, {control("zones", "'count': 'n', 'sum': 'huge'")})""": "A control totals column 'huge'.*'inf'",
    f"""reweight($people, {control("zones", "'count': 'n', 'tolerance_column': 'slack'")}, method='raking')""": "tolerances in column 'slack'.*'-1'",
    f"reweight($people, {ZONES}, weight='zero')": "no row with a positive weight",
    f"reweight($people, {ZONES}, bounds={{'min': 0.2, 'max': 0.8}})": "no possible whole weight",
    f"""compare_with_controls($people, {control("zones", "'zone': 'blank', 'zone_column': 'area', 'total': 'n'")})""": "zone in column 'blank'.* is NULL",
    "expand_households($bare, $links, 'person_id')": "names households that are not in .*'99'",
    "expand_persons($people, 'copies', 'blank')": "Every person needs a household",
    "weight_distance($people, 'blank', 'w')": "must have a weight in every row",
    "quantile_breaks($people, 'pay', lower=2, upper=1)": "`lower` cannot be: '2'",
    "coale_li($people, 'age', digit=10)": "`digit` cannot be: '10'",
    "coale_li($people, 'age', terms=4)": "`terms` cannot be: '4'",
    "noumbissi($people, 'age', digit=-1)": "`digit` cannot be: '-1'",
    "whipple($people, 'age', age_min=70)": "cannot be: '70 to 62'",
    "jdanov($people, 'age', ages=[200])": "`ages` cannot be: '200'",
    "kannisto($people, 'age', age=1)": "`age` cannot be: '1'",
    "correct_heaps($people, 'wealth', 'person_id')": "Raise `resolution`",
    "simulate_structure($people, 'home', weight='zero')": "the population would be empty",
    f"simulate_categorical($bare, $people, 'area', {MODEL}, weight='zero')": "No survey row with a positive weight",
    "simulate_categorical($bare, $people, 'pay', 'person_id', predictors='linear(sex)')": "linear.sex. needs a numeric column",
    "simulate_categorical($bare, $people, 'pay', 'person_id', predictors='linear(huge)')": "linear.huge. needs a numeric column, without NaN",
    f"simulate_continuous($bare, $people, 'pay', {MODEL}, lower=50, gpd=false)": "No survey value is between",
    "simulate_components($unsplit, $people, 'age', ['huge'], 'person_id')": "'huge' includes NaN or infinity: 'inf'",
    f"simulate_relation($bare, $people, 'area', {MODEL}, household_id='home', relation='sex', head='boss')": "n column 'sex' of .*'boss'",
    "assign_children($people, $people, min_parent_age=1, max_parent_age=40)": "are in both .*'1', '2'",
    "assign_ages($banded, $elsewhere, lower='low', upper='high', count='n')": "has nobody in these age bands.*'0-4'",
    "expand_counts($large, 'n')": "column 'sex' of .*'All' looks like a total",
    "reweight($kinds, [{'table': $typo, 'zone': 'area', 'level': 'person', 'by': ['kind'], 'count': 'n'}])": "'femail' is not in the survey, and stands only in the zones that lack 'female'",
    "assign_schools($people, $doubled, school='school', roll_age='age', roll='n')": "nothing but their count: '21 a'",
    "assign_schools($people, $rolls, school='school', roll_age='age', roll='n')": "have no id",
    "contact_layers($people, $links)": "meet themselves, or are not in .*'99'",
    "create_employers($rolls, industry='year', min_employers='n', max_employers='low', min_staff='n', max_staff='n')": "contradict each other: '2020'",
    f"education_status($people, $rolls, $elsewhere, {LEAVERS})": "has nobody at these ages, which have leavers: '21'",
    f"education_status($people, $elsewhere, $rolls, {LEAVERS})": "has no rows up to 2020",
    "interpolate_ages($rolls, node='age', value='value', lower='low', upper='age')": "two or more different numbers",
    "status_by_age($people, $shares, column='sex', status='f')": "needs one share from 0 to 1.*'21'",
    "status_by_age($people, $rolls, column='sex', status='m')": "Nobody in column 'sex'.*'m'",
    "student_hours($people, column='sex', students='age < 23', max_hours=1)": "cannot be put in order: 'f'",
    "assign_employers('staff', $zones, employer='area', workers='sex = 1')": "workers is .* text in column 'sex'",
}


@pytest.fixture(scope="module")
def errors(bench):
    with duckdb.connect(bench.host.database) as connection:
        for name, sql in TABLES.items():
            connection.execute(f"create table {name} as {sql}")

    def errors(calls):
        ctes = "with staff as (from people), copies as (select 1 as household_id, 1 as source_household_id)"
        arguments = [re.sub(r"\$(\w+)", r"table('\1')", call) for call in calls]
        return bench.run([f"{ctes} from ({{{{ popsmith.{call} }}}})" for call in arguments])

    return errors


def unexplained(calls, found):
    return {
        call: error
        for call, error in zip(calls, found, strict=True)
        if not re.search(calls[call], str(error), re.S) or RAW_ERROR.search(str(error))
    }


def test_mistakes_in_a_call(errors):
    assert unexplained(CALLS, errors(CALLS)) == {}


def test_mistakes_in_the_rows(errors):
    assert unexplained(ROWS, errors(ROWS)) == {}

"""Each mistake in the settings that is found while planning, with what its message has to say."""

# ruff: noqa: E501
import re

import pytest
import yaml

from popsmith.assemble.plan import plan_macro
from popsmith.core.errors import PopsmithError
from popsmith.inputs.catalog import Catalog
from popsmith.prepare.plan import plan_prepare
from popsmith.project import plan_project
from support.ways import RAW_ERROR

TABLES = {
    "homes": "select i as id, i % 2 as area, 1.0 as w, 'own' as tenure, i as rent, 1 as household_id from range(4) as t (i)",
    "members": "select i % 4 as id, 30 + i as age, 'f' as sex, 1.5 as pay, 1 as pay_reported from range(6) as t (i)",
    "zones": "select i as zone, i as area, 5 as n, 'own' as tenure, 2 as rent from range(2) as t (i)",
    "rolled": "select tenure, sum(n) as n from (values ('own', 2), ('rent', 3)) as t (tenure, n) group by rollup (tenure)",
    "many": "select i as rent, 1 as n from range(5001) as t (i)",
    "totalled": "select unnest(['a', 'b', 'Total']) as id",
    "reserved": "select 1 as _popsmith_id",
    "people": "select 30 as age, 'f' as sex, 1 as hours, 2 as n",
    "aged": "select 1 as person_id, 30 as age, 1 as home, 1 as school_id",
    "gone": "from no_such_table",
}
SURVEY = "survey: {households: homes, persons: members, household_id: id}"
TOTAL = "table: zones, level: household, zone: zone, total: n"
CHILD = "who: age < 18, parents: age > 18, min_parent_age: 18"


def control(settings, route=""):
    return f"{SURVEY}, reweight: {{controls: [{{{settings}}}], {route}}}"


def simulate(steps, keep="age", survey=SURVEY):
    return f"{survey}, simulate: {{structure: {{keep: [{keep}]}}, {steps}}}"


def heaping(settings):
    return f"{SURVEY}, heaping: {{{settings}}}"


def assemble(steps):
    return f"assemble: {{people: {{table: people, count: n}}, {steps}}}"


def couples(gap):
    return assemble(f"couples: {{left: age < 30, right: age > 30, gap: {{{gap}}}}}")


PROJECTS = {
    "survey: {}": "name a table under",
    "survey: {households: homes, person_id: id}": "`person_id` needs a `persons`",
    "survey: {households: reserved}": "'_popsmith_id'. Names that start",
    "survey: {households: gone}": "A table could not be read",
    "survey: {households: totalled}": "column 'id' of totalled, 'Total' looks like",
    "survey: {households: homes}, reweight: {controls: [{table: zones, level: person, total: n}]}": "has no `persons` table",
    control(TOTAL).replace(
        "id: id", "id: id, strata: w"
    ): "survey.strata is 'w', which has no effect",
    control("table: rolled, level: household, by: tenure, count: n"): "NULL looks like a total",
    control(f"{TOTAL}, scale: 2"): "one number for `scale` leaves `total` alone",
    control(f"{TOTAL}, columns: {{a: {{rent: 1}}}}"): "1 is a value. Give a condition",
    control("table: zones, level: household"): "give `columns`, `variables`",
    control(f"{TOTAL}, count: n, variables: tenure"): "`count` is for long tables",
    control(f"{TOTAL}, tolerance_column: n"): "`tolerance_column` is for long",
    control(f"{TOTAL}, unlisted: free"): "`unlisted` has no effect",
    control(f"{TOTAL}, partial: true"): "`partial` has no effect",
    control(f"{TOTAL}, count: n, sum: rent"): "`count` holds sums",
    control(
        "table: zones, level: household, total: n, zone_column: zone"
    ): "`zone_column` needs `zone`",
    control(f"{TOTAL}, importance: {{totl: 2}}"): "names 'totl', which is no group .* 'total'",
    control(
        f"{TOTAL}, importance: {{total: 2}}", "method: raking, integerise: none"
    ): "`importance` has no effect",
    control(
        f"{TOTAL}, columns: {{a: {{rent: {{sum: tenure}}}}}}"
    ): "totals column 'tenure' of homes, which is VARCHAR",
    control(f"{TOTAL}, columns: {{a: {{}}}}"): "columns.a lists no column",
    control(
        f"{TOTAL}, columns: {{a: {{rent: tenure = 1}}}}"
    ): "columns.a.rent is .* text in column 'tenure'",
    control(f"{TOTAL}, variables: tenure"): "no column named 'tenure.<category>'",
    control(f"{TOTAL}, count: n, by: [tenure, Tenure]"): "lists a column twice",
    control("table: many, level: household, by: rent, count: n"): "5,001 controls per zone",
    control(
        f"{TOTAL}}}, {{table: zones, level: household, zone: area, total: n"
    ): "several geography levels",
    control(TOTAL, "geography: {table: zones, levels: [zone, ZONE]}"): "a level is listed twice",
    control(
        TOTAL, "geography: {table: zones, levels: [zone, area]}"
    ): "No control table has `zone: area`",
    control(
        TOTAL, "geography: {table: zones, levels: area}"
    ): "'zone', which is not a geography level",
    control(TOTAL, "weight_rows: drawn, integerise: none"): "`weight_rows: drawn` needs whole",
    heaping("column: sex"): "'sex' of members is VARCHAR",
    heaping("column: pay"): "has a column 'pay_reported'",
    heaping("column: age, resolution: 0.5"): "holds whole numbers, so `resolution`",
    heaping("column: age, heaps: 5years"): "Did you mean '5year'",
    heaping("column: age, heaps: []"): "the list is empty",
    heaping("column: age, heaps: 2.5"): "must be multiples of `resolution`",
    heaping("column: age, heaps: 1"): "at least two steps",
    heaping("column: age, before: 0, after: 0"): "leave nowhere to move",
    heaping("column: age, heaps: [30], start: 5"): "`start` has no effect",
    heaping("column: age, sd: 2"): "`sd` is for",
    heaping("column: age, m: 2"): "one imputation",
    heaping("column: age, fixed: sex > 1"): "heaping.fixed is .* text in column 'sex'",
    heaping("column: age, derived: {sex: age + sex}"): "heaping.derived.sex is .* does not suit",
    simulate("", keep="household_id"): "the population's own ids",
    simulate("categorical: {columns: sex, censor: {}}"): "give a condition or a `table`",
    simulate("categorical: {columns: sex, limit: {where: age > 1}}"): "give `where` and `to`",
    simulate(
        "categorical: {columns: sex, censor: sex = 1}"
    ): r"censor.0. is .* text in column 'sex'",
    simulate(
        "categorical: {columns: [sex, tenure], method: distribution}"
    ): "some belong to households",
    simulate("continuous: {column: rent, by_household: sum}"): "is for persons' columns",
    simulate("continuous: {column: pay, breaks: [0, 1], lower: 0}"): "`breaks` replaces",
    simulate(
        "continuous: {column: pay, probs: [0.5], equidistant: true}"
    ): "`equidistant` has no effect",
    simulate("continuous: {column: pay, lower: 2, upper: 1}"): "must be below `upper`",
    simulate("continuous: {column: pay, method: lm, log: false, const: 1}"): "it needs `log: true`",
    simulate("continuous: {column: pay, gpd: false, threshold: 1}"): "need `gpd: true`",
    simulate("zones: {table: zones, zone: zone}"): "name a column under `household_count`",
    simulate(
        "zones: {table: zones, zone: zone, person_count: n}", "rent", "survey: {households: homes}"
    ): "person_count needs the survey's",
    simulate(f"anneal: {{controls: [{{{TOTAL}, tolerance: 1}}]}}"): "`tolerance` has no effect",
    simulate(
        "anneal: {split: rent, geography: {table: zones, levels: [rent, area]}, controls: [{table: zones, level: household, zone: area, by: area, count: n}]}",
        "area, rent",
    ): "'area' both as a zone and as a variable",
    assemble(
        "households: {table: people, size: n, count: n}, shared: [{who: age > 1, size: 2, sd: 1}]"
    ): "`shared` cannot go beside it",
    assemble("households: {table: people, size: n}"): "give one of `count` and `share`",
    assemble("zones: {table: people, zone: n, x: n}"): "give x, y, zone; or latitude",
    assemble("zones: {table: people, zone: n, x: n, y: n}"): "need each other",
    assemble("employers: {table: people, workers: age > 1, size: n}"): "give `size` and `count`",
    assemble("teachers: {who: age > 1}"): "`teachers` needs `schools`",
    assemble("network: {}"): "give one of `degree` and `mean_degree`",
    assemble("network: {mean_degree: 2, seed: 2}"): "'seed', which the route sets itself",
    assemble(
        "contacts: {closed_schools: age < 9}"
    ): "closed_schools has no effect without `school`",
    assemble(
        "hours: {column: hours, students: age < 20, max_hours: long}"
    ): "must be one of `order`",
    assemble(
        "shared: [{who: household_role = 1, size: 2, sd: 1}]"
    ): "text in column 'household_role'",
    assemble(
        f"children: [{{{CHILD}, max_parent_age: 19, per_parent: 4}}]"
    ): "4 children of different ages",
    assemble(
        f"children: [{{{CHILD}, max_parent_age: 40, per_parent: 1, twins: 0.1}}]"
    ): "`twins` needs",
    assemble(
        "schools: {table: zones, school: zone, roll_age: n, roll: n, sex: sex}"
    ): "give both `sex` and",
    assemble(
        "schools: {table: zones, school: zone, roll_age: n, roll: n, coed: X}"
    ): "coed has no effect without `sex`",
    couples(
        "distribution: skew_normal, location: 0, scale: -1, skew: 0"
    ): "`scale` must be above 0",
    couples("distribution: table, shares: {1: 1}, min: 5"): "no gap between `min` and `max`",
    "files: {a.csv: {encoding: klingon}}": "'klingon' is not an encoding",
}
RULES = {
    "steps: [{harmonise: [sex]}]": "'sex', which has no `categories`",
    "steps: [{not_applicable: {a: {where: age > 1, role: head}}}]": "'head', which is not one of `roles`",
    "steps: [{not_applicable: {a: {where: age > 1}}}]": "give `columns`, or a `role`",
    "steps: [{weigh: {size: age}}]": "give `sampling_fraction` or",
    "steps: [{weigh: {size: sex, sampling_fraction: 1}}]": "counts with column 'sex'",
    "totals: {age: [id], pay: [id]}": "'id' is a part of more than one",
    "totals: {age: [id]}, steps: [{repair: [pay]}]": "takes only parts of `totals`",
    "totals: {age: [id], pay: [pay_reported]}, steps: [{cap: {total: pay, at: 1, reduce: id}}]": "'id' is no part of 'pay'",
    "steps: [{update: {a: {set: {age: sex + 1}}}}]": "update.a is `sex . 1`, which does not suit",
    "keep: {adults: sex::int > 1}": "keep.adults is .*Could not convert string 'f'",
}


@pytest.fixture
def catalog(query):
    tables = {name: {"relation": f"({sql})"} for name, sql in TABLES.items()}
    return Catalog(tables, query)


def parsed(settings):
    return yaml.safe_load(f"{{{settings}}}")


@pytest.mark.parametrize("settings", PROJECTS, ids=PROJECTS.get)
def test_a_project(catalog, settings):
    with pytest.raises(PopsmithError, match=PROJECTS[settings]) as error:
        plan_project(catalog, parsed(settings))
    assert not RAW_ERROR.search(str(error.value))


@pytest.mark.parametrize("rules", RULES, ids=RULES.get)
def test_a_preparation(catalog, rules):
    with pytest.raises(PopsmithError, match=RULES[rules]):
        plan_prepare(
            catalog, {"table": "members", "key": "age", "rules": parsed(rules)}, 1, "prepare"
        )


def test_rules_that_are_no_yaml(catalog, tmp_path):
    (path := tmp_path / "rules.yml").write_text("keep: [")
    with pytest.raises(PopsmithError, match=re.escape(f"{path} is not valid YAML")):
        plan_prepare(catalog, {"table": "members", "key": "age", "rules": str(path)}, 1, "prepare")


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        (
            "pair",
            "gap: {mean: 0, sd: 1}, household: home, first_household: 9",
            "first_household has no effect",
        ),
        (
            "assign_schools",
            "school: zone, roll_age: n, roll: n, together: 0.5",
            "together has no effect",
        ),
        (
            "assign_schools",
            "school: zone, roll_age: n, roll: n",
            "'school_id', which aged already has",
        ),
    ],
)
def test_an_assemble_macro(catalog, name, options, message):
    with pytest.raises(PopsmithError, match=message):
        plan_macro(catalog, name, parsed(options), {"people": "aged", "table": "zones"})


def test_a_control_table_that_gives_the_strata_serves_as_crosswalk(catalog):
    plan = plan_project(catalog, parsed(control(TOTAL).replace("id: id", "id: id, strata: area")))
    assert plan["reweight"]["geography"]["levels"] == ["area", "zone"]
    assert plan["reweight"]["strata_depth"] == 1


def test_a_rule_may_rely_on_the_rules_before_it(catalog):
    rules = {"keep": {"coded": "sex <> 'f'", "first": "sex::int = 1"}}
    plan = plan_prepare(catalog, {"table": "members", "key": "age", "rules": rules}, 1, "prepare")
    assert [rule for rule, _ in plan["keep"]] == ["coded", "first"]

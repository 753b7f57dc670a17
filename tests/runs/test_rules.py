"""The rules for judging and pruning runs, without dbt."""

import pytest

from popsmith.core.errors import PopsmithError
from popsmith.report.run import Run, have_one_survey
from popsmith.report.verdict import judge
from popsmith.runs.checks import Checks, require_checked_models
from popsmith.runs.logs import settle_command
from popsmith.runs.retention import runs_to_prune
from popsmith.runs.setup import check_models, check_settings

NODES = {
    "plan": {"kind": "tracked", "name": "plan", "parents": []},
    "mart": {"kind": "tracked", "name": "mart", "parents": ["plan", "users_own"]},
    "gate": {"kind": "test", "name": "gate", "parents": ["mart"]},
}
RUNNING = {"run_id": 2, "status": "running", "reason": None, "is_pruned": False}
BOTH = {"plan": "success", "mart": "success"}


def settle(attempted, built, gate, run=RUNNING, digest="now", **more):
    builds = [{"model": m, "run_id": n, "settings_digest": "now"} for m, n in built.items()]
    tests = [{"test": "gate", "run_id": gate[0], "passed": gate[1]}] if gate else []
    command = {"statuses": attempted or {"gate": "pass"}, "settings_digest": digest}
    return settle_command(NODES, command, [run], builds, tests, [], **more)["verdict"]


@pytest.mark.parametrize(
    ("attempted", "built", "gate", "status", "named", "models"),
    [
        (BOTH, {"plan": 2, "mart": 2}, (2, True), "passed", None, ["plan", "mart"]),
        (BOTH, {"plan": 2, "mart": 2}, (2, False), "failed", "gate", ["plan", "mart"]),
        (BOTH, {"plan": 2, "mart": 2}, (1, True), "untested", "gate", ["plan", "mart"]),
        (BOTH, {"plan": 2, "mart": 2}, None, "untested", "gate", ["plan", "mart"]),
        (BOTH | {"mart": "error"}, {"plan": 2, "mart": 1}, (1, True), "failed", "mart", ["plan"]),
        ({"plan": "success"}, {"plan": 2, "mart": 1}, (1, True), "incomplete", "mart", ["plan"]),
        ({"plan": "success"}, {"plan": 2}, None, "incomplete", "mart", ["plan"]),
        ({"mart": "success"}, {"plan": 1, "mart": 2}, (2, True), "passed", None, ["plan", "mart"]),
    ],
)
def test_verdicts(attempted, built, gate, status, named, models):
    verdict = settle(attempted, built, gate)
    assert (verdict["status"], verdict["models"]) == (status, models)
    assert verdict["reason"].endswith(f": {named}.") if named else verdict["reason"] is None


def test_other_settings_or_inputs_make_a_run_incomplete():
    mixed = ({"mart": "success"}, {"plan": 1, "mart": 2}, (2, True))
    assert settle(*mixed)["rests_on_inputs"]
    assert settle(*mixed, inputs_changed=True)["status"] == "incomplete"
    assert settle(*mixed, digest="other")["reason"].endswith("mart, plan.")


@pytest.mark.parametrize(
    ("last", "is_settled"),
    [
        ({"status": "untested"}, True),
        ({"status": "untested", "is_pruned": True}, False),
        ({"status": "failed", "reason": "These tests failed: gate."}, True),
        ({"status": "failed", "reason": "These models failed or were skipped: mart."}, False),
        ({"status": "interrupted"}, False),
    ],
)
def test_tests_alone_settle_only_a_run_that_awaits_them(last, is_settled):
    verdict = settle({}, {"plan": 2, "mart": 2}, (2, True), run=RUNNING | last)
    assert (verdict is not None) == is_settled


@pytest.mark.parametrize(("partial", "status"), [("inline", "passed"), ("own", "incomplete")])
def test_an_ephemeral_model_is_as_whole_as_what_it_reads(partial, status):
    # dbt selects ephemeral models but gives no result for them, so no build would clear their mark.
    nodes = {
        "model.own": {"kind": "table", "name": "own", "parents": []},
        "model.inline": {"kind": "ephemeral", "name": "inline", "parents": ["model.own"]},
        "plan": {"kind": "tracked", "name": "plan", "parents": ["model.inline"]},
    }
    command = {"statuses": {"plan": "success"}, "settings_digest": "now"}
    builds = [{"model": "plan", "run_id": 2, "settings_digest": "now"}]
    settled = settle_command(nodes, command, [RUNNING], builds, [], [f"model.{partial}"])
    assert settled["verdict"]["status"] == status


LOG = [
    {"run_id": n, "label": "kept" if n == 2 else None, "is_published": n == 3, "is_pruned": n == 6}
    | {"status": "passed", "scenario": None}
    for n in (7, 1, 2, 3, 4, 5, 6)
]


def test_pruning_spares_the_newest_the_published_and_the_labelled():
    assert runs_to_prune(LOG, 2, None) == [1, 4]
    assert runs_to_prune(LOG, 9, None) == []
    assert runs_to_prune(LOG, None, [4, 2, 4]) == [2, 4]
    with pytest.raises(PopsmithError, match="Run 3 is published"):
        runs_to_prune(LOG, None, [3])


def test_pruning_counts_only_the_good_runs_of_one_scenario():
    history = [
        (None, "failed"),
        (None, "passed"),
        ("later", "passed"),
        (None, "failed"),
        (None, "passed"),
        ("later", "passed"),
        (None, "untested"),
    ]
    unpinned = {"label": None, "is_published": False, "is_pruned": False}
    log = [
        unpinned | {"run_id": n, "scenario": scenario, "status": status}
        for n, (scenario, status) in enumerate(history, 1)
    ]
    assert runs_to_prune(log, 2, None) == [1]
    assert runs_to_prune(log, 1, None) == [1, 2, 4]
    assert runs_to_prune(log, 1, None, "later") == [3]


@pytest.mark.parametrize(("keep", "named"), [(None, None), (0, None), ("2", None), (1, [1])])
def test_pruning_takes_a_count_or_runs(keep, named):
    with pytest.raises(PopsmithError, match="either `keep`"):
        runs_to_prune(LOG, keep, named)


def test_a_check_needs_the_models_that_it_reads():
    checks = Checks.model_validate({"fit": {"population": "simulated"}})
    require_checked_models(checks, ["fit_cells", "simulated_households"])
    with pytest.raises(PopsmithError, match="needs simulated_households"):
        require_checked_models(checks, ["fit_cells", "reweighted_households"])


def test_the_seed_changes_a_survey_only_through_heaping():
    def run(inputs="same", **settings):
        return {"inputs": inputs, "settings": {"survey": {"persons": "p"}, **settings}}

    heaping = {"column": "age"}
    assert have_one_survey(run(seed=1), run(seed=2))
    assert not have_one_survey(run(seed=1, heaping=heaping), run(seed=2, heaping=heaping))
    assert not have_one_survey(run(inputs="other"), run())
    assert not have_one_survey(None, run())


@pytest.mark.parametrize(
    ("config", "is_dry_run", "message"),
    [
        ({"materialized": "incremental"}, False, r"\+materialized: incremental`\. In dbt_project"),
        ({"materialized": "ephemeral"}, False, r"\+materialized: ephemeral"),
        ({"materialized": "view"}, True, "view` and --empty"),
        ({"database": "other"}, False, r"\+database` puts mart in 'other'"),
    ],
)
def test_configurations_that_cannot_work_are_refused_by_name(config, is_dry_run, message):
    model = {"name": "mart", "materialized": "popsmith_work", "database": "Own"}
    check_models([model], "own", is_dry_run)
    with pytest.raises(PopsmithError, match=message):
        check_models([model | config], "own", is_dry_run)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"scenario": "y2004"}, "no 'y2004' in popsmith.scenarios. Did you mean 'y2040'"),
        ({"scenarios": ["y2040"]}, "should map each scenario's name"),
        ({"scenarios": {"High growth": {}}}, "'High growth' cannot name a scenario"),
        ({"scenarios": {"base": {}}}, "'base' cannot name a scenario"),
        ({"scenarios": {"y2040": 5}}, "scenarios.y2040 should be a mapping"),
        ({"labels": [None, "y2040"]}, "'y2040' is also a run's label"),
        ({"settings": {"a": [{"b": "{{ env_var('B') }}"}]}}, r"popsmith.a\[0\].b: .* has no value"),
    ],
)
def test_unusable_scenarios_and_missing_environment_variables_are_refused(given, message):
    usable = {
        "settings": {"title": "{{ 1 }}"},
        "scenarios": {"y2040": {"seed": 2}, "same": None},
        "scenario": "y2040",
        "labels": ["base"],
    }
    check_settings(**usable)
    with pytest.raises(PopsmithError, match=message):
        check_settings(**usable | given)


def test_the_report_claims_no_fit_that_it_has_not_read():
    marts = [{"model": "reweighted_persons", "stored_as": "persons__1", "row_count": 7}]
    run = Run(None, {"status": "passed", "settings": {}}, marts, "store", "marts", {}, None)
    verdict = judge(run)
    assert verdict.tone == "fair" and verdict.headline.endswith("It has no fit to report.")

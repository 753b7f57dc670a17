"""Only a whole, tested run is published, however a build is split up or ends."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

from support import host as host_module
from support.host import DbtFailed
from support.runs import published_size, statuses, zones_with
from support.town import HOUSEHOLDS, settings, tables

DYING_DBT = Path(host_module.__file__).with_name("dying_dbt.py")


def test_failures_leave_the_last_good_run_published_and_retry_completes_them(host):
    host.writes_artifacts = True
    wanted = settings(top={"checks": {"fit": {"absolute": 0}}})
    host.build(wanted, **tables())
    with pytest.raises(DbtFailed, match="checked_fit"):
        host.build(wanted, zones=zones_with(140).replace(",20\n", ",25\n"))
    with pytest.raises(DbtFailed, match="only a run that passed can be published.*checked_fit"):
        host.operation("publish_run", run=2)
    assert (published_size(host), host.value("select count(*) from reweighted_households")) == (
        130,
        140,
    )

    # The retry rebuilds only the models that failed or were skipped, from a file that has changed.
    with pytest.raises(DbtFailed, match="must be finite"):
        host.build(wanted, households=HOUSEHOLDS.replace("4,30", "4,-30"), zones=zones_with(150))
    host.write(households=HOUSEHOLDS)
    assert "out of date: stg_plan" in host.dbt("retry").log
    assert published_size(host) == 130

    # A failure that has nothing to do with the inputs.
    host.add_node("tests/gate.sql", "from {{ ref('popsmith', 'reweight_solution') }}, gate")
    with pytest.raises(DbtFailed, match="gate"):
        host.build(wanted)
    host.add_node("tests/gate.sql", "from {{ ref('popsmith', 'reweight_solution') }} where false")
    host.dbt("retry")
    assert published_size(host) == 150
    assert statuses(host) == ["passed", "failed", "failed", "incomplete", "failed", "passed"]


def test_partial_builds_publish_only_once_everything_belongs_together(host):
    host.build(settings(), **tables())
    host.write(zones=zones_with(140))
    assert "out of date: diagnostics" in host.dbt("build", "--select", "+reweighted_households").log
    assert published_size(host) == 130

    host.dbt("run", "--select", "reweighted_weights", "reweighted_convergence", "reweight_cells+")
    assert published_size(host) == 130
    host.dbt("test")
    assert published_size(host) == 140

    host.build(settings(top={"seed": 2}), "--select", "reweighted_households")
    host.dbt("build", "--select", "runs")
    assert statuses(host) == ["passed", "incomplete", "passed", "incomplete"]


@pytest.mark.slow
def test_a_killed_build_changes_nothing_published_and_the_next_one_recovers(host):
    host.build(settings(), **tables())
    host.write(zones=zones_with(140))
    moments = [
        (signal.SIGKILL, r"create\s+table\s+\S+reweighted_households__"),
        (signal.SIGKILL, r"create\s+table\s+\S+fit_cells__"),
        (signal.SIGKILL, r"create or replace view \S+_published"),
        (signal.SIGINT, r"popsmith_reweight\("),
    ]
    for signal_number, pattern in moments:
        command = [sys.executable, DYING_DBT, signal_number.name, pattern, "build", "--quiet"]
        ended = subprocess.run(command, cwd=host.folder, capture_output=True, timeout=300)
        assert ended.returncode == (-signal.SIGKILL if signal_number == signal.SIGKILL else 2), (
            ended.stdout
        )
        assert published_size(host) == 130

    host.build(settings())
    assert published_size(host) == 140
    assert statuses(host) == ["passed", *["interrupted"] * 4, "passed"]

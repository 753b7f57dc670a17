from concurrent.futures import ThreadPoolExecutor
from threading import Event

import duckdb
import pytest

from popsmith.core.parallel import Workers
from popsmith.core.progress import progress
from popsmith.core.udf import table_udf
from popsmith.plugin import Plugin


def test_progress_is_reported_while_work_is_pending():
    reported, messages = Event(), []

    def report(message):
        messages.append(message)
        reported.set()

    def square_after_a_report(number):
        reported.wait()
        return number**2

    workers = Workers(2, report, seconds_between_reports=0.001)
    assert workers.map(square_after_a_report, [1, 2, 3], "Squaring") == [1, 4, 9]
    assert messages[0].startswith("Squaring: 0 of 3 done")


def test_one_long_solve_reports_its_own_stage_once():
    has_reported, messages = Event(), []

    def report(message):
        messages.append(message)
        if "step 3" in message:
            has_reported.set()

    def solve(_):
        progress("step 3")
        has_reported.wait()

    workers = Workers(2, report, seconds_between_reports=0.001)
    workers.map(lambda _: workers.map(solve, [0], "Reweighting"), [0], "popsmith_reweight")
    assert any(message.startswith("Reweighting: step 3 (") for message in messages)
    assert not any("0 of 1" in message for message in messages)


@pytest.mark.parametrize("reports_progress", [True, False])
def test_interrupting_dbts_cursor_ends_a_solve(reports_progress, monkeypatch):
    started, released, ended = Event(), Event(), Event()

    def endless(rows, options, workers):
        started.set()
        try:
            while not released.wait(0.01):
                if reports_progress:
                    progress("solving")
        finally:
            ended.set()
        return rows

    udf = table_udf("endless", endless, [{"a": "BIGINT"}], {"a": "BIGINT"})
    monkeypatch.setattr("popsmith.plugin._UDFS", [udf])
    monkeypatch.setattr("popsmith.core.parallel.SECONDS_TO_STOP", 0.01)
    plugin, query = Plugin("popsmith", {}), "select endless([{'a': 1}], '{}').error"
    with duckdb.connect() as connection, ThreadPoolExecutor(1) as dbt_thread:
        plugin.configure_connection(connection)
        cursor = plugin.modify_cursor(connection.cursor())
        running = dbt_thread.submit(lambda: cursor.execute(query).fetchall())
        try:
            started.wait()
            cursor.interrupt()
            with pytest.raises(duckdb.InterruptException):
                running.result(timeout=60)
            assert ended.wait(60) if reports_progress else not ended.is_set()
        finally:
            released.set()
        assert plugin.modify_cursor(connection.cursor()).execute(query).fetchall() == [(None,)]

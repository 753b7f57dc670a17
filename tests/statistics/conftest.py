import duckdb
import pytest

from support.host import MARTS, Host


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    host = Host(tmp_path_factory.mktemp("functions") / "host")
    host.operation("install_functions")
    return host.database


@pytest.fixture
def analyst(installed):
    """Runs SQL on a plain read-only connection, with DataFrames as tables."""
    with duckdb.connect(installed, read_only=True) as connection:
        connection.execute(f"set search_path = '{MARTS},main'")

        def query(sql, **tables):
            for name, table in tables.items():
                connection.register("frame", table)
                connection.execute(f'create or replace temp table "{name}" as from frame')
            return connection.sql(sql).df()

        yield query

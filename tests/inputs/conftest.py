import duckdb
import pytest

from popsmith.inputs.catalog import Catalog
from popsmith.plugin import Plugin, _query
from support.ways import Bench


@pytest.fixture(scope="session")
def connection():
    connection = duckdb.connect()
    Plugin("popsmith", {}).configure_connection(connection)
    return connection


@pytest.fixture(scope="session")
def bench(tmp_path_factory):
    return Bench(tmp_path_factory.mktemp("ways") / "host")


@pytest.fixture
def query(connection):
    return lambda sql: _query(connection, [], sql)


@pytest.fixture
def catalog_of(query):
    def catalog_of(path, **options):
        location = {"file": str(path), "options": options}
        return Catalog({"file": location}, query)

    return catalog_of


@pytest.fixture
def read(connection, catalog_of, tmp_path):
    """The columns of a file, or of some text or bytes, as the package's SQL gives them."""

    def read(content, name="file.csv", uses=None, **options):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / name
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        read.table = catalog_of(path, **options).table("file")
        read.sql = read.table.sql
        for column in read.table.types if uses is None else uses:
            read.table.column(column, "the test")
        return connection.sql(f"from {read.sql}").to_arrow_table().to_pydict()

    return read

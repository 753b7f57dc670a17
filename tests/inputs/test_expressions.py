import duckdb
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.tables import Table
from support.ways import RAW_ERROR

SURVEY = Table(
    "survey",
    "survey",
    {"NP": "BIGINT", "N.Cars": "BIGINT", "Age Group": "VARCHAR", "owns": "BOOLEAN"},
)


@pytest.mark.parametrize(
    ("text", "sql", "columns"),
    [
        ("np = 1", '"NP" = 1', ["NP"]),
        ("N.Cars >= 2 -- two or more", '"N.Cars" >= 2', ["N.Cars"]),
        ("\"age group\" = 'O''Brien\"; --'", "\"Age Group\" = 'O''Brien\"; --'", ["Age Group"]),
        ("owns", '"owns"', ["owns"]),
    ],
)
def test_conditions_are_rewritten_with_quoted_columns(text, sql, columns):
    condition = parse_condition(text, [SURVEY], "x")
    assert (condition.sql, condition.columns) == (sql, columns)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("NP = 1; select 2", "one SQL expression"),
        ("select 1", "one SQL expression"),
        ("NP = 1) or (true", "not valid SQL"),
        ("NP in (select 1)", "beyond one row"),
        ("sum(NP) > 1", "beyond one row"),
        ("random() < 0.5", "can differ"),
        ("year(now()) > NP", "can differ"),
        ("NP + 1", "not a condition"),
        ("NP", "not a condition"),
        ("NP != None", "no column 'None'.*tested by `is null`"),
        ('NP = "one"', "no column 'one'.*use single quotes"),
        ("NPP = 1", "no column 'NPP' in survey.*Did you mean 'NP'"),
    ],
)
def test_anything_else_is_refused(text, message):
    with pytest.raises(PopsmithError, match=message):
        parse_condition(text, [SURVEY], "x")


@pytest.fixture
def bound(query):
    rows = "(from (values (1, '01', true), (3, 'INAP', false)) as t (size, code, owns))"
    catalog = Catalog({"homes": {"relation": rows}}, query)
    return lambda text: parse_condition(text, [catalog.table("homes")], "s2", catalog.query)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(size > 1) & (size < 3)", "joins conditions with `and`"),
        ("size == 1 | size == 2", "joins conditions with `and`"),
        ("~(size = 1)", "joins conditions with `and`"),
        ("size = 1 or 2", "has to be a whole condition"),
        ("size = null", "Write `is null`"),
        ("size.isin([1])", r"writes `isin` as `in \(...\)`"),
        ("code = 1", "text in column 'code' with a number, 1"),
        ("size > 0 and 2 <= code", "text in column 'code' with a number, 2"),
        ("code in ('a', 2)", "text in column 'code' with a number"),
        ("code between 1 and 5", "text in column 'code' with a number"),
        ("trim(code) = size", "text in `TRIM"),
        ("case code when 1 then true end", "text in column 'code'"),
        ("size = 'one'", "'size' is INTEGER.*Could not convert string 'one'"),
        ("code::int > 1", "'code' is VARCHAR.*'INAP'.*try_cast"),
        ("size like '1%'", "does not suit.*'size' is INTEGER"),
        ("nosuch(size) = 1", "nosuch does not exist"),
        ("abs(size)", "not a condition"),
    ],
)
def test_a_mistake_is_explained_while_planning(bound, text, message):
    with pytest.raises(PopsmithError, match=f"s2 is .*{message}") as error:
        bound(text)
    assert not RAW_ERROR.search(str(error.value))


@pytest.mark.parametrize(
    "text", ["size = '1'", "owns = 1", "size & 1 = 1", "try_cast(code as int) > 1", "code = '01'"]
)
def test_what_only_looks_like_a_mistake_passes(bound, text):
    assert bound(text).type == "BOOLEAN"


@pytest.mark.parametrize("kind", ["integer", "float", "double", "decimal(4, 1)", "varchar"])
def test_a_condition_on_a_cte_takes_digits_and_refuses_words_when_it_runs(connection, kind):
    condition = parse_condition("x <= 2.1 and x in (1, 2.1)", [Table("t", "t", None)], "s2").sql
    query = f"select count(*) from (select unnest([1, 2.1, 3])::{kind} as x) where {condition}"
    assert connection.sql(query).fetchall() == [(1 if kind == "integer" else 2,)]
    texts = f"select x from unnest(?) as t (x) where {condition}"
    assert connection.execute(texts, [["01", "03"]]).fetchall() == [("01",)]
    with pytest.raises(duckdb.InvalidInputException, match="s2 is .*text in column 'x'"):
        connection.execute(texts, [["01", "INAP"]]).fetchall()

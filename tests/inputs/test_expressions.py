import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.tables import Table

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
        ("NPP = 1", "no column 'NPP' in survey.*Did you mean 'NP'"),
    ],
)
def test_anything_else_is_refused(text, message):
    with pytest.raises(PopsmithError, match=message):
        parse_condition(text, [SURVEY], "x")

"""Translated control expressions select the rows that pandas does."""

import duckdb
import numpy as np
import pandas as pd
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.expressions import parse_condition
from popsmith.inputs.tables import Table
from popsmith.start.populationsim.expressions import translate_expression

NUMBERS = ["persons.AGEP", "persons['order']", 'persons["N Cars"]']
TYPES = {"AGEP": "DOUBLE", "order": "DOUBLE", "N Cars": "BIGINT", "race": "VARCHAR"}


def random_expression(rng, depth):
    def pick(*options):
        return options[rng.integers(len(options))]

    if depth:
        left, right = (random_expression(rng, rng.integers(depth)) for _ in range(2))
        return pick(
            f"({left}) & ({right})", f"({left}) | ({right})", f"~({left})", f"({left}) == ({right})"
        )
    column, sign = pick(*NUMBERS), pick("==", "!=", "<", "<=", ">", ">=")
    return pick(
        f"{column} {sign} {pick(0, 2, -1, 1.5, 'np.inf', '-np.inf', 'np.nan')}",
        f"{pick(1, 'np.inf')} {sign} {column}",
        f"{column} {sign} {pick(*NUMBERS)}",
        f"{column}.isin({pick('[1, 2]', '[0, np.nan]', '[]', 'range(-1, 2)')})",
        f"{column}.{pick('isna', 'notna', 'isnull', 'notnull')}()",
        f"{column}.between(0, 2)",
        f"{column}.fillna(2) - {pick(*NUMBERS)} / 2 {sign} 1",
        f'persons.race {pick("==", "!=")} "O\'Brien"',
        "persons.race.isin(['a', 'b'])",
    )


def test_random_expressions_agree_with_pandas():
    rng = np.random.default_rng(1)
    persons = pd.DataFrame(
        {name: rng.choice([-1, 0, 1, 2, 3, np.nan], 200) for name in ("AGEP", "order")}
        | {"N Cars": rng.integers(-1, 4, 200), "race": rng.choice(["a", "O'Brien", None], 200)}
    )
    connection, table = duckdb.connect(), Table("persons", "persons", TYPES)
    connection.from_df(persons.reset_index()).create("persons")
    for _ in range(300):
        text = random_expression(rng, rng.integers(4))
        sql = parse_condition(translate_expression(text, "persons").where, [table], "test").sql
        ours = connection.sql(f"select index from persons where {sql} order by 1").fetchnumpy()
        theirs = eval(text, {"np": np, "persons": persons})
        assert ours["index"].tolist() == np.flatnonzero(theirs).tolist(), (text, sql)


@pytest.mark.parametrize(
    ("text", "where", "column"),
    [
        ("(households.A > 15) & (households.A <= 24)", "A > 15 and A <= 24", None),
        ("(households.A == 1).astype(int)  # alone", "A = 1", None),
        ("households.VEH", None, "VEH"),
        ("(households.A > 0) * households.VEH", "A > 0", "VEH"),
    ],
)
def test_translations_are_readable(text, where, column):
    translated = translate_expression(text, "households")
    assert (translated.where, translated.sum) == (where, column)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("open('made.txt', 'w')", "cannot translate `open"),
        ("households.A > 1 & households.A < 3", "chains comparisons"),
        ("persons.AGEP > 1", "reads `persons`"),
        ("households.A.map(f) == 1", "cannot translate `households.A.map"),
        ("households.A ==", "not a Python expression"),
        ("households.A in [1]", "use `.isin`"),
    ],
)
def test_anything_else_is_refused(text, message):
    with pytest.raises(PopsmithError, match=message):
        translate_expression(text, "households")

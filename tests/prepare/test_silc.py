"""The EU-SILC macros on four small files."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from support.host import DbtFailed

FILES = {
    "d": "DB010,DB020,DB030,DB040\n2013,AT,1,AT1\n2013,AT,2,AT2\n2013,AT,3,AT2\n2013,BE,1,BE1\n",
    "h": "HB010,HB020,HB030,HY040G\n2013,AT,001,100\n2013,AT,002,0\n2013,BE,001,7\n",
    "r": "RB010,RB020,RB030,RB080\n2013,AT,101,1970\n2013,AT,102,2013\n2013,AT,201,1950\n"
    "2013,BE,101,1980\n",
}
PERSONS = pd.DataFrame(
    [(2013, "AT", 101, 20.5, 1), (2013, "AT", 201, None, 9), (2013, "BE", 101, 3, 4)],
    columns=["PB010", "PB020", "PB030", "PY010G", "PY100G"],
)


def merged(host, options="", persons=PERSONS, **files):
    host.write(**FILES | files)
    pyreadstat.write_sav(persons, host.folder / "p.sav")
    return f"{{{{ popsmith.merge_silc('d.csv', 'h.csv', 'r.csv', 'p.sav'{options}) }}}}"


def test_merging_keeps_countries_apart_and_derives_totals(host):
    rows = host.select(
        f"with silc as ({merged(host)}) select db020, db030, age, hsize, income, hy040g "
        "from ({{ popsmith.derive_silc('silc', totals={'income': ['py010g', 'py100g']}) }}) "
        "order by db020, db030, rb030"
    )
    assert rows.astype(object).where(rows.notna(), None).values.tolist() == [
        ["AT", 1, 42, 2, 21.5, 100],
        ["AT", 1, -1, 2, None, 100],
        ["AT", 2, 62, 1, 9, 0],
        ["AT", 3, None, 0, None, None],
        ["BE", 1, 32, 1, 7, 7],
    ]
    chosen = host.select(merged(host, ", year=2013, country='be'"))
    assert chosen[["db040", "py010g"]].values.tolist() == [["BE1", 3]]


def test_no_row_is_lost_or_doubled(host):
    with pytest.raises(DbtFailed, match="r.csv has no row .*'pb030' of p.sav: '2013/AT/301'"):
        host.select(merged(host, persons=PERSONS.replace(201, 301)))
    with pytest.raises(DbtFailed, match="'hb030' of h.csv these are repeated.*'2013/BE/1'"):
        host.select(merged(host, h=FILES["h"] + "2013,BE,1,8\n"))


def test_the_usual_columns_and_totals(host):
    personal = [f"py{n:03}g" for n in (10, 21, 50, *range(80, 150, 10))]
    household = [f"hy{n:03}g" for n in range(40, 150, 10)]
    others = ["db040", "db090", "rb030", "rb050", "rb090", "pb190", "pb220a", "pe040", "pl031"]
    names = [*personal, *household, *others, "pl051", "pl111", "unwanted"]
    silc = pd.DataFrame(np.random.default_rng(1).integers(999, size=(3, len(names))), columns=names)
    silc = silc.assign(db020=["AT", "AT", "BE"], db030=1, rb010=2013, rb080=[1990, 1980, 1970])
    rows = host.select(
        "with chosen as ({{ popsmith.choose_silc_columns(table('silc'), country='AT') }}) "
        "from ({{ popsmith.derive_silc('chosen') }}) order by age",
        silc=silc,
    )
    silc = silc[:2]
    assert "unwanted" not in rows
    assert rows["personal_income"].tolist() == silc[personal].sum(axis=1).tolist()
    assert rows["household_deductions"].tolist() == silc[household[-3:]].sum(axis=1).tolist()
    gross = silc[household[:-3]].sum(axis=1) - silc["hy100g"]
    assert rows["household_income"].tolist() == gross.tolist()
    with pytest.raises(DbtFailed, match="no column 'pl030'.*Did you mean 'pl031'"):
        host.select("{{ popsmith.choose_silc_columns(table('silc'), ['pl030']) }}")


def test_comparing_columns(host):
    rows = host.select(
        "with one as (select 1 as a, 2 as b), other as (select 'x' as B, true as c) "
        "from ({{ popsmith.compare_columns('one', 'other') }})"
    )
    assert rows.fillna("").values.tolist() == [
        ["a", "left", "INTEGER", ""],
        ["b", "both", "INTEGER", "VARCHAR"],
        ["c", "right", "", "BOOLEAN"],
    ]

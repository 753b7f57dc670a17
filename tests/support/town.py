"""A town small enough to check by hand: twelve survey households and two zones."""

import io

import pandas as pd

HOUSEHOLDS = """id,w,size,tenure,income
1,10,1,own,10
2,20,1,rent,20
3,10,1,rent,30
4,30,1,own,40
5,10,2,own,50
6,20,2,rent,60
7,10,2,own,70
8,10,2,rent,80
9,20,3,own,90
10,10,3,rent,100
11,10,3,own,110
12,10,3,rent,120
"""
ZONES = """zone,total,one,two,more
A,100,40,40,20
B,30,5,10,15
"""
SIZES = {"one": "size = 1", "two": "size = 2", "more": "size >= 3"}


def frame(text):
    return pd.read_csv(io.StringIO(text))


def csv(table):
    return table.to_csv(index=False)


def persons():
    """The first member is a woman; the others alternate with the household's id."""
    households = frame(HOUSEHOLDS)
    rows = households.loc[households.index.repeat(households["size"]), ["id"]]
    rows["member"] = rows.groupby("id").cumcount() + 1
    is_male = (rows["member"] > 1) & ((rows["id"] + rows["member"]) % 2 == 0)
    return rows.assign(sex=is_male.map({True: "male", False: "female"})).reset_index(drop=True)


def tables(**replacements):
    return {"households": HOUSEHOLDS, "zones": ZONES} | replacements


def settings(survey=None, control=None, more_controls=(), top=None, **reweight):
    """The town's settings, with each argument merged into its block."""
    first = {"table": "zones.csv", "zone": "zone", "level": "household", "total": "total"}
    first |= {"columns": {"size": SIZES}} | (control or {})
    return {
        "survey": {"households": "households.csv", "household_id": "id", "weight": "w"}
        | (survey or {}),
        "reweight": {"controls": [first, *more_controls], **reweight},
    } | (top or {})


def build(host, models, wanted, **files):
    """Just these models, with what they need and their data tests. It leaves out the audit."""
    selected = [f"+{model}" for model in models.split()]
    return host.build(wanted, "--select", *selected, "--indirect-selection", "cautious", **files)


def warnings(host, code):
    return host.query(f"from diagnostics where code = '{code}'")


def total_error(host):
    return host.value("select sum(absolute_error) from fit_cells")


def counts(host, columns, relation="reweighted_households"):
    table = host.query(f"select {columns}, count(*) as n_rows from {relation} group by all")
    return table.set_index(list(table.columns[:-1]))["n_rows"].to_dict()

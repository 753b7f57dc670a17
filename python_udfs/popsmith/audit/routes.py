"""The audit of every table that a project's settings name."""

from popsmith.audit.controls import audit_controls
from popsmith.audit.tally import Amount, Ledger
from popsmith.core.settings import Plan
from popsmith.core.sql_text import identifier
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.tables import is_among

# The column of counts in the table of each assemble step, by the option that names it.
_ASSEMBLE_COUNTS = {
    "ages": "count",
    "status": None,
    "education": "leavers",
    "schools": "roll",
}


def audit_inputs(
    catalog: Catalog, plan: Plan, preparation: Plan | None, regions: str | None
) -> list[Plan]:
    """`regions` lists the simulated population's regions, if zones are shared out by them."""
    tables, filtered_out = dict(plan["inputs"]), dict(plan["filtered_out"])
    ledger = Ledger(catalog.query, tables, filtered_out)
    if preparation:
        source = preparation["source"]
        tables[source["name"]] = source["sql"]
        filtered_out |= preparation["filtered_out"]
        reasons = {
            f"they fail the rule `keep.{rule}`": f"{condition} is not true"
            for rule, condition in preparation["keep"]
        }
        ledger.add("prepare", "prepare.table", source["name"], [Amount("prepared")], reasons)
    if survey := plan.get("survey"):
        _audit_survey(ledger, survey)
    if route := plan.get("reweight"):
        if route["strata_depth"]:
            _audit_strata(ledger, plan["survey"], route)
        audit_controls(ledger, "reweight", "reweight", route)
    if route := plan.get("simulate"):
        if route["zones"]:
            _audit_zones(ledger, route["zones"], regions)
        if route["anneal"]:
            audit_controls(ledger, "anneal", "simulate.anneal", route["anneal"]["reweight"])
    if route := plan.get("assemble"):
        _audit_assembly(ledger, route)
    for name in sorted(tables.keys() - {entry["table_name"] for entry in ledger.entries}):
        ledger.add("other", "", name, [Amount()], {})
    return ledger.entries


def _audit_survey(ledger: Ledger, survey: Plan) -> None:
    weight = survey["weight"]
    for role in ("households", "persons"):
        if survey[role]:
            columns = [weight["column"]] if weight and weight["table"] == role else []
            amounts = [Amount(f"survey {role}", columns)]
            ledger.add(
                "survey", f"survey.{role}", survey[role]["name"], amounts, _weightless(survey, role)
            )


def _weightless(survey: Plan, role: str) -> dict[str, str]:
    if not (weight := survey["weight"]):
        return {}
    weighs = f"try_cast({identifier(weight['column'])} as double) > 0"
    if not survey["household_id"]:
        return {"their weight is 0": f"not {weighs}"}

    def key(table: str) -> str:
        column = identifier(survey["household_id"][table])
        digits = rf"regexp_replace(trim({column}::varchar), '^0*(\d+)(\.0*)?$', '\1')"
        return digits if survey["id_types_differ"] else column

    weighted = f"select {key(weight['table'])} from {survey[weight['table']]['sql']} where {weighs}"
    return {"their household's weight is 0": f"{key(role)} not in ({weighted})"}


def _audit_strata(ledger: Ledger, survey: Plan, route: Plan) -> None:
    column, geography = survey["strata"]["column"], route["geography"]
    households = survey["households"]
    role = "households" if households and column in households["columns"] else "persons"
    known = ledger.labels(
        geography["table"]["sql"], geography["columns"][route["strata_depth"] - 1]
    )
    listed = ledger.labels(survey[role]["sql"], column).meaning(known.texts)
    reason = f"their '{column}' is NULL or not in {geography['table']['name']}"
    reasons = _weightless(survey, role) | {reason: f"({is_among(column, listed)}) is not true"}
    ledger.add(
        "reweight", "survey.strata", survey[role]["name"], [Amount(f"drawable {role}")], reasons
    )


def _audit_zones(ledger: Ledger, step: Plan, regions: str | None) -> None:
    table, reasons = step["table"], {}
    if regions:
        listed = ledger.labels(table["sql"], step["region_column"])
        used = ledger.labels(regions, "region").meaning(listed.texts).values()
        is_used = is_among(step["region_column"], used)
        reasons["the population has nobody in their region"] = f"({is_used}) is not true"
    amounts = [Amount(f"zone {level}s", [column]) for level, column in step["counts"].items()]
    ledger.add("simulate", "simulate.zones", table["name"], amounts, reasons)


def _audit_assembly(ledger: Ledger, route: Plan) -> None:
    people, count = route["people"]["table"], route["people"]["count"]
    amount = Amount("assembled total", [count]) if count else Amount("assembled rows")
    ledger.add("assemble", "assemble.people", people, [amount], {})
    has = {row[0].casefold() for row in ledger.query(f"describe from {ledger.tables[people]}")}

    def add(setting: str, table: str, count: str | None, by: list[str]) -> None:
        reasons = {}
        for column in by:
            if column.casefold() in has:
                known = ledger.labels(ledger.tables[people], column).texts
                own = ledger.labels(ledger.tables[table], column)
                unused = set(own.texts) - own.meaning(known).keys()
                reasons[f"nobody in {people} has their '{column}'"] = is_among(column, unused)
        ledger.add("assemble", setting, table, [Amount(None, [count] if count else [])], reasons)

    for name, option in _ASSEMBLE_COUNTS.items():
        for step in route[name]:
            add(f"assemble.{name}", step["table"], option and step[option], step["by"])
    for step in route["households"]:
        for table in (step, *step["margins"]):
            count = table["count"] or table["share"]
            add("assemble.households", table["table"], count, table["table_by"])
    for step in route["employers"]:
        add("assemble.employers", step["table"], step["max_staff"] or step["count"], step["by"])
        if flows := step["flows"]:
            add("assemble.employers.flows", flows["table"], flows["count"], [])
    for step in route["education"]:
        add("assemble.education.pyramid", step["pyramid"]["table"], step["count"], step["by"])

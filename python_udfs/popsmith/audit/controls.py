"""The audit of control tables and their crosswalk."""

from collections import defaultdict

from popsmith.audit.tally import Amount, Labels, Ledger
from popsmith.core.settings import Plan
from popsmith.core.sql_text import identifier
from popsmith.inputs.left_out import meets_none
from popsmith.inputs.tables import is_among

NOT_SELECTED = "they are not wholly within the `zones` setting"
FREE = "their targets are NULL, which `null_targets` leaves free"
NO_FINEST_CONTROLS = "no control table of the finest level lists their zones"


def audit_controls(ledger: Ledger, step: str, path: str, route: Plan) -> None:
    zones = _Zones(ledger, route)
    for table in route["tables"]:
        amounts = [
            _amount(step, group, table["audit"])
            for group in route["groups"]
            # A long table's total is not a cell of each row; `hard_totals_are_exact` follows it.
            if group["table_id"] == table["table_id"]
            and (not group["is_total"] or group["total_rule"] == "single")
        ]
        setting = f"{path}.controls[{table['table_id']}]"
        reasons = zones.reasons(table["sql"], table["zone_column"], table["depth"])
        if shaped := table["audit"]:
            reasons = shaped["reasons"] | reasons
            if table["frees_nulls"]:
                reasons[FREE] = _has_a_blank_part(amounts[0], shaped["reasons"])
            ledger.add(step, setting, table["table"], amounts, reasons, shaped)
        elif table["frees_nulls"]:
            for amount in amounts:
                blank = " and ".join(f"{identifier(column)} is null" for column in amount.columns)
                ledger.add(step, setting, table["table"], [amount], reasons | {FREE: blank})
        else:
            ledger.add(step, setting, table["table"], amounts, reasons)
        if (errors := table["errors"]) and errors["table"] != table["table"]:
            reasons = zones.reasons(errors["sql"], errors["zone_column"], errors["depth"])
            ledger.add(step, setting, errors["table"], [Amount()], reasons)
    if (geography := route["geography"]).get("is_crosswalk"):
        table, finest = geography["table"], geography["columns"][-1]
        repeats = f"row_number() over (partition by {identifier(finest)}) > 1"
        reasons = zones.reasons(table["sql"], finest, len(geography["columns"]))
        reasons["they repeat a zone"] = repeats
        ledger.add(step, f"{path}.geography", table["name"], [Amount(f"{step} zones")], reasons)


def _has_a_blank_part(amount: Amount, left_out: dict[str, str]) -> str:
    is_kept = meets_none(left_out)
    cell = ", ".join(map(identifier, amount.summed_by))
    return (
        f"bool_or({identifier(amount.columns[0])} is null and {is_kept}) over (partition by {cell})"
    )


def _amount(step: str, group: Plan, shaped: Plan | None) -> Amount:
    columns = [control["column"] for control in group["controls"]]
    columns = columns[:1] if group["is_long"] else columns
    name, keys = f"{step} group {group['group_id']}", shaped["keys"] if shaped else []
    return Amount(name, columns, len(columns), as_printed=True, summed_by=keys)


class _Zones:
    """Which zones are built, worked out from the raw tables. Each is its path of codes."""

    def __init__(self, ledger: Ledger, route: Plan) -> None:
        self._ledger = ledger
        geography = route["geography"]
        self._paths: list[tuple[str, ...]] = []
        if columns := geography["columns"]:
            codes = ", ".join(f"{identifier(column)}::varchar" for column in columns)
            self._paths = ledger.query(
                f"select distinct 'all', {codes} from {geography['table']['sql']}"
            )
        listed = {
            code
            for table in route["tables"]
            if columns and table["depth"] == len(columns)
            for code in self._codes(ledger.labels(table["sql"], table["zone_column"]), -1).values()
        }
        chosen = [
            (own["depth"], set(self._codes(Labels(own["codes"]), own["depth"]).values()))
            for own in route["subset"]
        ]
        self._built = [path for path in self._paths if path[-1] in listed]
        self._unselected = [
            path
            for path in self._built
            if chosen and not any(path[depth] in codes for depth, codes in chosen)
        ]

    def _codes(self, labels: Labels, depth: int) -> dict[str, str]:
        return labels.meaning(path[depth] for path in self._paths)

    def reasons(self, table: str, column: str | None, depth: int) -> dict[str, str]:
        if not column:
            return {NOT_SELECTED: "true"} if self._unselected else {}
        built, unselected = (
            {path[depth] for path in paths} for paths in (self._built, self._unselected)
        )
        labels = defaultdict(list)
        for label, code in self._codes(self._ledger.labels(table, column), depth).items():
            if code not in built or code in unselected:
                labels[NOT_SELECTED if code in built else NO_FINEST_CONTROLS].append(label)
        return {reason: is_among(column, own) for reason, own in sorted(labels.items())}

"""Which survey rows each label of a control table stands for, where its spelling does not say."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.sql_text import identifier, literal
from popsmith.inputs.amounts import as_number
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.control_settings import SKIP, Meaning
from popsmith.inputs.expressions import Expression, parse_condition
from popsmith.inputs.labels import Matching, folded, is_number, match_labels
from popsmith.inputs.ranges import Range, joined_ranges, read_ranges
from popsmith.inputs.tables import Table, find_column

_CONDITION = re.compile(
    r"(?is)[^<>=].*([<>=]|\bin ?\(|\s(between|i?like)\s+[-\d']|\sis (not )?null).*"
)


def meanings_of(
    labels: list[str], stated: Mapping[str, Meaning], source: str, setting: str
) -> dict[str, Meaning]:
    """A `labels` map by the table's own spellings."""
    matching = Matching(setting, source, "all", f"Its labels are {listing(labels, 30)}.")
    spelt = {folded(label): label for label in labels}
    found = match_labels(list(stated), list(spelt.values()), True, matching)
    by_folded = {folded(found[name]): meaning for name, meaning in stated.items()}
    return {label: by_folded[folded(label)] for label in labels if folded(label) in by_folded}


@dataclass(frozen=True)
class Variable:
    """The survey's side of one dimension of a control table."""

    name: str
    tables: list[Table]
    setting: str
    catalog: Catalog

    @cached_property
    def _place(self) -> tuple[Table, str]:
        return find_column(self.tables, self.name, self.setting)

    @cached_property
    def values(self) -> list[str] | None:
        """None where the rows do not exist yet."""
        table, column = self._place
        if not table.is_readable(column):
            return None
        rows = self.catalog.distinct_labels(table, [column])
        return [value for (value,) in rows if value is not None]

    def has(self, labels: list[str]) -> set[str]:
        lenient = Matching(self.setting, "its control table", "none")
        spelt = list({folded(label): label for label in labels}.values())
        found = set(map(folded, match_labels(self.values or [], spelt, True, lenient).values()))
        return {label for label in labels if folded(label) in found}

    def conditions(
        self, labels: list[str], stated: Mapping[str, Meaning], source: str, is_partial: bool
    ) -> dict[str, Expression]:
        """For each label that is not matched by its spelling."""
        stated = {label: meaning for label, meaning in stated.items() if meaning != SKIP}
        own = {label: self._stated(label, meaning) for label, meaning in stated.items()}
        rest = [label for label in labels if label not in stated]
        ranges = self._ranges(rest, source, is_partial, has_others=bool(own))
        if own:
            self._require_sound(own | ranges, list(own), rest, source, is_partial)
        return own | ranges

    @property
    def is_uninspected(self) -> bool:
        return self._place[0].type_of(self._place[1]) in (None, "")

    def _stated(self, label: str, meaning: Meaning) -> Expression:
        if isinstance(meaning, str) and _CONDITION.fullmatch(meaning):
            setting = f"{self.setting.rpartition('.')[0]}.labels.{self.name}.{label}"
            return parse_condition(meaning, self.tables, setting, self.catalog.query)
        codes = [meaning] if isinstance(meaning, str) else meaning
        column = self._place[1]
        text = f"lower(trim({identifier(column)}::varchar))"
        tests = [f"{text} = lower({literal(code.strip())})" for code in codes]
        tests += [f"try_cast({text} as double) = {code}" for code in codes if is_number(code)]
        return Expression(" or ".join(tests) or "false", [column], "BOOLEAN")

    def _ranges(
        self, labels: list[str], source: str, is_partial: bool, has_others: bool
    ) -> dict[str, Expression]:
        ranges = read_ranges(labels)
        if all(map(is_number, ranges)):
            return {}
        table, column = self._place
        if self.is_uninspected:
            # Rows that are no numbers are still matched by their spelling.
            number = f"try_cast({identifier(column)}::varchar as double)"
            try:
                joined = joined_ranges(ranges, source, is_partial or has_others)
            except PopsmithError:
                return {}
        else:
            number = as_number(table, column, self.catalog.query) or ""
            origin = table.origins.get(column, table)
            is_labelled = column in origin.amounts
            if not number or (
                is_labelled and replace(self, tables=[origin]).has(labels) == {*labels}
            ):
                return {}
            unread = [label for label in labels if label not in ranges and not is_number(label)]
            if unread and not is_partial:
                raise PopsmithError(
                    f"In {source}, {listing(unread)} states no range of the numbers in column "
                    f"'{column}' of {table.name}. Under `labels`, give it its condition or codes, "
                    f"or `{SKIP}` to leave it out."
                )
            joined = joined_ranges(ranges, source, is_partial or has_others)
            self._refuse_band_codes(joined, source)
        shown = "; ".join(f"'{label}' is {own.condition(column)}" for label, own in joined.items())
        self.catalog.report(f"In {source}, {shown}")
        return {
            label: Expression(own.condition(number), [column], "BOOLEAN")
            for label, own in joined.items()
        }

    def _refuse_band_codes(self, ranges: Mapping[str, Range], source: str) -> None:
        """Bands coded 1, 2 and 3 would all fall into the first range."""
        values = [float(value) for value in self.values or [] if is_number(value)]
        codes = [value for value in values if value % 1 == 0 and 0 <= value <= len(ranges) + 1]
        reached = sum(any(map(own.holds, codes)) for own in ranges.values())
        others = [
            v for v in values if v not in codes and v >= 0 and not re.match(r"9+[6-9]?\b", f"{v:g}")
        ]
        if len(codes) > max(reached, 1) and not others and 2 * reached <= len(ranges):
            table, column = self._place
            raise PopsmithError(
                f"The labels of {source} are ranges such as '{list(ranges)[-1]}', but column "
                f"'{column}' of {table.name} has only {listing(map(int, sorted(codes)))}, "
                "which look like codes. Under `labels`, give each label its code."
            )

    def code_check(self, labels: list[str], source: str) -> dict[str, str] | None:
        """The same test as an SQL aggregate, for rows that do not exist yet."""
        ranges, top = read_ranges(labels), len(labels) + 1
        reached = sum(any(map(own.holds, range(top + 1))) for own in ranges.values())
        if not ranges or 2 * reached > len(ranges) or self.values is not None:
            return None
        column = self._place[1]
        number = f"try_cast({identifier(column)}::varchar as double)"
        is_code = f"{number} % 1 = 0 and {number} between 0 and {top}"
        condition = (
            f"bool_and({is_code} or {number} < 0 or {number} in (9, 98, 99, 999)) "
            f"and count(distinct {number}) filter ({is_code}) > {max(reached, 1)}"
        )
        return {"column": column, "condition": condition, "source": source}

    def _require_sound(
        self,
        conditions: Mapping[str, Expression],
        stated: list[str],
        others: list[str],
        source: str,
        is_partial: bool,
    ) -> None:
        table, column = self._place
        read = {name for own in conditions.values() for name in own.columns}
        if not all(map(table.is_readable, read)):
            return
        hits = ", ".join(f"if({own.sql}, {literal(n)}, null)" for n, own in conditions.items())
        rows = self.catalog.query(
            f"select distinct {identifier(column)}::varchar, list_sort(list_distinct([{hits}])) "
            f"from {table.sql} order by all"
        )
        spelt = {folded(label): label for label in others if label not in conditions}
        for value, labels in rows:
            if len(labels) > 1:
                raise PopsmithError(
                    f"In {source}, {listing(labels)} overlap: rows of {table.name} whose "
                    f"'{column}' is {listing([value])} meet both. Correct `labels`."
                )
        rest = [value for value, labels in rows if value is not None and not labels]
        found = match_labels(rest, list(spelt.values()), True, Matching(column, source, "none"))
        unused = [
            n
            for n in stated
            if conditions[n].sql != "false" and all(n not in own for _, own in rows)
        ]
        if (left := [value for value in rest if value not in found]) and unused and not is_partial:
            raise PopsmithError(
                f"No row of {table.name} meets what `labels` gives for {listing(unused)} of "
                f"{source}, while its '{column}' has {listing(left)}, which no label takes. "
                "Correct `labels`, or set `partial: true`."
            )

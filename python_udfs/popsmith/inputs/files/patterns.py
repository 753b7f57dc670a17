"""What a cell can look like. Python, Arrow and DuckDB all take these regular expressions."""

import re
from collections.abc import Iterable

MISSING = ("NA", ".")
# Among numbers these can only mean "no value"; among words they may be an answer.
MISSING_NUMBER = r"(?i:n/a|n\.a\.|#n/a|na|nan|null)"
# What statistical offices and spreadsheets print in place of a number.
MARK = r"(?:[-–—.…*:#?/_~]+[A-Za-z]?|[\[(]?(?i:[a-z]|np|n\.p\.)[\])]?|<=? ?[0-9]+|#[A-Z/0]+[!?]?)"  # noqa: RUF001
BOOLEAN = "(?i:true|false)"

# A leading zero, or more digits than the type holds, marks a code that has to stay text.
WHOLE = r"[-+]?(?:0|[1-9][0-9]{0,17})"
CODE = r"[-+]?(?:0[0-9][0-9.,]*|[0-9]{19,})"
# So does an exponent with neither a sign nor a point: 12E3 is an id.
DECIMAL = (
    r"[-+]?(?:(?:0|[1-9][0-9]{0,14})(?:[eE][-+][0-9]+)?"
    r"|(?:(?:0|[1-9][0-9]{0,14})\.[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
)
GROUPING = "[ '\u2019\u00a0\u202f\u2009]"
# Digits with any punctuation that a number might have.
NUMBER_LIKE = f"[-+\u2212]?[.,]?[0-9](?:[0-9.,]|{GROUPING})*(?:[eE][-+]?[0-9]+)?"
YEAR = "(?:19|20)[0-9]{2}"


def number(decimal: str) -> str:
    """A number with this decimal mark, perhaps with its thousands set apart."""
    thousands = "," if decimal == "." else r"\."
    groups = rf"(?:(?:{thousands}|{GROUPING})[0-9]{{3}})+"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if decimal == "." else ""
    grouped = rf"[-+]?(?:[1-9][0-9]{{0,2}}{groups}{lakhs})(?:[{decimal}][0-9]*)?"
    plain = DECIMAL.replace(r"\.", f"[{decimal}]")
    return f"(?:{WHOLE}|{plain}|{grouped})"


def could_name_a_place(others: Iterable[str]) -> bool:
    """Whether NA, beside these values, may well be Namibia or North America."""
    codes = [value for value in others if value and value not in MISSING]
    return any(len(code) == 2 for code in codes) and all(
        re.fullmatch("[A-Z]{2,5}", code) for code in codes
    )

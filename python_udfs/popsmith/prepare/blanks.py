"""The first stage of a preparation: codes for no value become NULL, and the others are checked."""

from popsmith.core.sql_text import identifier
from popsmith.prepare.attributes import PERSON, Attributes
from popsmith.prepare.program import Change, Program

UNMAPPED = "unmapped"


def read_blanks(attributes: Attributes) -> None:
    program, blank = attributes.program, attributes.rules.blank
    if isinstance(blank, dict):
        named = {program.column(name): codes for name, codes in blank.items()}
        # A role shares the person's codes unless it has its own.
        blanks = {
            c: own for n, own in named.items() for c in attributes.columns_of(n).values()
        } | named
    else:
        blanks = {
            c: blank for name in attributes.names for c in attributes.columns_of(name).values()
        }
        _warn_of_shared_codes(program, list(blanks), blank)
    for name, classes in attributes.categories.items():
        fine = [code for members in classes.values() for code in members]
        for role, column in attributes.columns_of(name).items():
            codes = [*(fine if role == PERSON else classes), *blanks.get(column, [])]
            is_bad = f"{identifier(column)} is not null and not {program.is_in(column, codes)}"
            program.require(UNMAPPED, column, is_bad)
    program.change(
        [Change("blank code", c, program.is_in(c, own), "null") for c, own in blanks.items() if own]
    )


def _warn_of_shared_codes(program: Program, columns: list[str], codes: list[str]) -> None:
    """A code for one column may be an ordinary value of another, as 9 is an age."""
    known = program.source.types or {}
    numbers = {int(code) for code in codes if code.isdecimal()}
    suspects = [
        (column, code)
        for column in columns
        if len(columns) > 1 and column in known and program.table.could_be_numeric(column)
        for code in sorted(numbers)
        if not {code - 1, code + 1} & numbers
    ]
    tests = [
        " and ".join(f"bool_or({identifier(column)} = {code + k})" for k in (-1, 0, 1))
        for column, code in suspects
    ]
    found = (
        tests and program.catalog.query(f"select {', '.join(tests)} from {program.source.sql}")[0]
    )
    for (column, code), is_inside in zip(suspects, found, strict=True):
        if is_inside:
            program.warn(
                "blank_code_among_values",
                f"{code} lies among the values",
                column,
                f"{identifier(column)} = {code}",
                f"have {code} in column '{column}', which `blank` erases although {code - 1} "
                f"and {code + 1} are values there. Give `blank` its codes by column.",
            )

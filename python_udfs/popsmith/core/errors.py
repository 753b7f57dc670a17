"""The error that users see, and the wording its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_VALUES_SHOWN = 5


class PopsmithError(Exception):
    """Input or settings that the user has to change. The message says what and how."""


def listing(values: Iterable[object], most: int = MOST_VALUES_SHOWN) -> str:
    """Quote the first few values and count the rest."""
    quoted = ["NULL" if value is None else f"'{value}'" for value in values]
    rest = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def suggestion(name: object, valid: Iterable[str]) -> str:
    """A sentence that offers the valid name nearest to a wrong one."""
    by_folded = {candidate.casefold(): candidate for candidate in valid}
    if not by_folded:
        return ""
    folded = str(name).casefold()
    if close := get_close_matches(folded, by_folded, n=1, cutoff=0.6):
        return f"Did you mean '{by_folded[close[0]]}'?"
    ranked = get_close_matches(folded, by_folded, n=len(by_folded), cutoff=0)
    return f"The valid names, nearest first: {listing((by_folded[n] for n in ranked), most=12)}."

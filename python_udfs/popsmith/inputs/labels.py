"""Matches codes and category labels that two tables spell differently."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Literal

from popsmith.core.errors import PopsmithError, listing

MOST_LABELS_SHOWN = 20


@dataclass(frozen=True)
class Matching:
    """`require` says which labels may stay unmatched.

    all: none of the given ones. either: those of one side, but not of both, since leftovers on
    both sides are usually two spellings of the same thing. none: any.
    """

    given_source: str
    known_source: str
    require: Literal["all", "either", "none"]
    fix: str = ""


def folded(label: str) -> str:
    return unicodedata.normalize("NFC", label).strip().casefold()


def _as_number(label: str) -> Decimal | None:
    try:
        number = Decimal(label.strip())
    except InvalidOperation:
        return None
    # An id such as 12E3 is a code, not twelve thousand.
    return number if number.is_finite() and "e" not in label.lower() else None


def sort_key(label: str | None) -> tuple[int, Decimal, str]:
    """Numbers in order, then text, then NULL, however each is spelt."""
    if label is None:
        return 2, Decimal(0), ""
    number = _as_number(label)
    return (1, Decimal(0), folded(label)) if number is None else (0, number, folded(label))


def match_labels(
    given: Sequence[str], known: Sequence[str], given_is_text: bool, matching: Matching
) -> dict[str, str]:
    """For each given label, the known one it means: exactly, ignoring case, or as a number."""
    spellings: list[Callable[[str], Hashable]] = [str, folded] if given_is_text else []
    matches: dict[str, str] = {}
    for spelling in (*spellings, _as_number, folded):
        # Where 1.1 is taken by its own spelling, 1.10 is another label.
        taken = set(matches.values()) if spelling is _as_number else set()
        candidates = defaultdict(list)
        for label in known:
            if label not in taken:
                candidates[spelling(label)].append(label)
        candidates.pop(None, None)
        for label in sorted(given):
            if label in matches or not (found := candidates.get(spelling(label))):
                continue
            if len(found) > 1:
                raise PopsmithError(
                    f"'{label}' in {matching.given_source} could mean any of "
                    f"{listing(sorted(found))} in {matching.known_source}. Store it as text, "
                    "spelt exactly as the one that is meant."
                )
            matches[label] = found[0]
    _check_leftovers(given, known, matches, matching)
    return matches


def _in_order(labels: Sequence[str]) -> str:
    ordered = sorted(labels, key=sort_key)
    return listing(ordered, MOST_LABELS_SHOWN)


def _check_leftovers(
    given: Sequence[str], known: Sequence[str], matches: dict[str, str], matching: Matching
) -> None:
    unmatched = sorted((label for label in given if label not in matches), key=sort_key)
    used = set(matches.values())
    unused = sorted((label for label in known if label not in used), key=sort_key)
    if unmatched and matching.require == "all":
        raise PopsmithError(
            f"{listing(unmatched)} in {matching.given_source} cannot be found in "
            f"{matching.known_source}. {matching.fix}"
        )
    if unmatched and unused and matching.require == "either":
        raise PopsmithError(
            f"The labels of {matching.given_source} and {matching.known_source} do not agree. "
            f"Only the first has {listing(unmatched)}; only the second has {listing(unused)}. "
            f"All labels of the first: {_in_order(given)}. "
            f"All of the second: {_in_order(known)}. "
            f"{matching.fix}"
        )

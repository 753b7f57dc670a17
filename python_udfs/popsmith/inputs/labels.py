"""Matches codes and category labels that two tables spell differently."""

import re
import struct
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Literal

from popsmith.core.errors import PopsmithError, listing

MOST_LABELS_SHOWN = 20
_PREFIXED = re.compile(r"[0-9]{3}[0-9A-Z]{2,4}US(\w+)|([A-Z][0-9]{8}) : .*")
_TRUTHS = dict.fromkeys(("true", "t", "yes", "y"), True) | dict.fromkeys(
    ("false", "f", "no", "n"), False
)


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
    # By known label: the error to raise if no given label means it.
    if_unused: Mapping[str, str] = field(default_factory=dict)


def folded(label: str) -> str:
    return unicodedata.normalize("NFC", label).strip().casefold()


def _as_number(label: str) -> Decimal | None:
    try:
        number = Decimal(label.strip())
    except InvalidOperation:
        return None
    # An id such as 12E3 or 1_2 is a code. Printed numbers have a sign in their exponent.
    is_code = re.search("_|[eE](?![-+])", label)
    return number if number.is_finite() and not is_code else None


def _bare_code(label: str) -> Hashable:
    """The code within the Census Bureau's 1400000US06001400100, or Nomis's `E05000026 : Abbey`."""
    found = _PREFIXED.fullmatch(label)
    code = found[1] or found[2] if found else label
    return _as_number(code) or folded(code)


def is_number(label: str) -> bool:
    return _as_number(label) is not None


def _as_fraction32(label: str) -> bytes | None:
    """What a fraction and its 32-bit float have in common, such as 0.1 and 0.10000000149011612."""
    number = _as_number(label)
    if number is None or abs(number) > 2**23 or number % 1 == 0:
        return None
    return struct.pack("f", number)


def _as_truth(label: str) -> bool | None:
    if (number := _as_number(label)) in (0, 1):
        return number == 1
    return _TRUTHS.get(folded(label))


def _are_truths(labels: Sequence[str]) -> bool:
    """F alone may be a sex, and 1 alone a count."""
    truths = set(map(_as_truth, labels))
    is_spelt_out = any(len(folded(label)) > 1 and folded(label) in _TRUTHS for label in labels)
    return None not in truths and (is_spelt_out or len(truths) == 2)


def sort_key(label: str | None) -> tuple[int, Decimal, str]:
    """Numbers in order, then text, then NULL, however each is spelt."""
    if label is None:
        return 2, Decimal(0), ""
    number = _as_number(label)
    return (1, Decimal(0), folded(label)) if number is None else (0, number, folded(label))


def match_labels(
    given: Sequence[str], known: Sequence[str], given_is_text: bool, matching: Matching
) -> dict[str, str]:
    """For each given label, the known one it means: exactly, ignoring case, or by its value."""
    spellings: list[Callable[[str], Hashable]] = [str, folded] if given_is_text else []
    spellings += [_as_number, folded, _as_fraction32]
    spellings += [_bare_code] if any(map(_PREFIXED.fullmatch, (*given, *known))) else []
    sides = (given, known)
    if all(None not in map(_as_truth, side) for side in sides) and any(map(_are_truths, sides)):
        spellings.append(_as_truth)
    matches: dict[str, str] = {}
    for spelling in spellings:
        if len(matches) == len(given):
            break
        # Where 1.1 is taken by its own spelling, 1.10 is another label.
        taken = (
            set(matches.values()) if spelling in (_as_number, _as_fraction32, _bare_code) else set()
        )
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
    for label in unused:
        if label in matching.if_unused:
            raise PopsmithError(matching.if_unused[label])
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

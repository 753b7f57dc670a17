"""Whether a column with value labels is read as those labels, or as the amount that it is."""

import re
from collections import Counter

from popsmith.inputs.ranges import parse_range


def bare_code(code: str) -> str:
    """The same for 5, 05 and 5.0."""
    return re.sub(r"^(-?)0*([0-9]+)(\.0*)?$", r"\1\2", code)


def is_an_amount(labels: dict[str, str]) -> bool:
    """As an age is, whose labels are mostly its own digits."""
    plain = sum(bare_code(label.strip()) == code for code, label in labels.items())
    return plain > 1 and 2 * plain >= len(labels)


def shown_labels(labels: dict[str, str], codes: set[str]) -> dict[str, str]:
    """The label of each code in use. Codes that share one stay apart."""
    own = {code: labels[code] for code in codes & labels.keys()}
    uses = Counter(own.values())
    return {code: text if uses[text] == 1 else f"{text} ({code})" for code, text in own.items()}


def amounts_behind(shown: dict[str, str]) -> dict[str, str]:
    """Each label's code, if labels such as `2 persons` show that the codes are amounts."""
    if not all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", code) for code in shown):
        return {}
    stated = {code: own for code, label in shown.items() if (own := parse_range(label))}
    agrees = all(own.holds(float(code)) for code, own in stated.items())
    if not agrees or 2 * len(stated) <= len(shown):
        return {}
    # 9 for `Refused` is no amount, while 0 for `None` is.
    return {label: code for code, label in shown.items() if code in stated or code == "0"}

"""Labels that state a range, such as `Aged 5 to 9 years`, and how a set of them fits together."""

import re
import unicodedata
from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise

from popsmith.core.errors import PopsmithError
from popsmith.inputs.labels import is_number

_ENDLESS = Decimal("Infinity")
_NUMBER = re.compile(r"(?:(?:^|(?<=to ))-)?[0-9]+(?:[, ][0-9]{3}(?![0-9]))*(?:\.[0-9]+)?(?:k\b)?")
_INTERVAL = re.compile(
    r"([\[(]) ?(-?[0-9.]+(?:e\+[0-9]+)?|-inf), ?(-?[0-9.]+(?:e\+[0-9]+)?|inf) ?([\])])"
)
_EUROSTAT = {"y_lt": "under ", "y_le": "up to ", "y_gt": "over ", "y_ge": "at least "}
# With its numbers as #, a label's words and signs are searched for these.
_BELOW = r"(?:under|below|(?:less|fewer|younger|lower) than|before|unter|moins de|menos de|<)"
_ABOVE = r"(?:over|above|(?:more|greater|older|higher) than|after|über|plus de|más de|>)"
_OR = r"(?:or|and|&|und|oder|et|ou|y|o)"
_UNIT = r"(?: [^ #]+){0,3}?"
_MORE = "(?:more|over|older|above|up|upwards|higher|greater|later|mehr|älter|plus|más)"
_LESS = "(?:less|fewer|under|younger|below|lower|earlier|weniger|moins|menos)"
_AT_LEAST = rf"#{_UNIT} (?:\+|plus|{_OR} {_MORE}) |(?:at least|>=|ab) #"
_AT_MOST = rf"#{_UNIT} {_OR} {_LESS} |(?:up to|at most|<=|bis) #"
_TO = r"(?:-|to|through|thru|bis|à|a)"
_DIRECTIONS = re.compile(
    rf" (?:{_BELOW}|{_ABOVE}|more|less|least|most|not|except|excluding|from|[-+/=]) "
)
_SCALES = r"\b(?:hundred|thousand|[mb]illi[oa]|tausend|tsd\b|mio\b|mille\b|mil\b|lakh|crore)"
_PLAIN_WORDS = {"age", "yea", "old", "yrs", "y", "per", "peo", "roo", "bed", "chi", "car", "hou"}


@dataclass(frozen=True)
class Range:
    low: Decimal = -_ENDLESS
    high: Decimal = _ENDLESS
    has_low: bool = True
    has_high: bool = True

    def holds(self, value: float) -> bool:
        low, high = float(self.low), float(self.high)
        is_above = low <= value if self.has_low else low < value
        return is_above and (value <= high if self.has_high else value < high)

    @property
    def start(self) -> tuple[Decimal, bool]:
        return self.low, not self.has_low

    @property
    def end(self) -> tuple[Decimal, bool]:
        return self.high, self.has_high

    @property
    def step(self) -> Decimal:
        """The last digit of its upper end: after 9 comes 10, and after 1.50 comes 1.51."""
        exponent = self.high.as_tuple().exponent
        return Decimal(1).scaleb(min(exponent, 0)) if isinstance(exponent, int) else Decimal(1)

    def is_followed_by(self, other: "Range") -> bool:
        if self.high == other.low:
            return self.has_high != other.has_low
        return self.has_high and other.has_low and self.high + self.step == other.low

    def condition(self, value: str) -> str:
        ends = [
            f"{value} {sign}{'=' * is_included} {end:f}"
            for sign, end, is_included in (
                (">", self.low, self.has_low),
                ("<", self.high, self.has_high),
            )
            if end.is_finite()
        ]
        return " and ".join(ends) or f"{value} is not null"


def parse_range(label: str) -> Range | None:
    """None unless the label can mean only one."""
    text = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
    text = re.sub("[\u2010-\u2015\u2212]", "-", text).replace("≥", ">=").replace("≤", "<=")
    if is_number(text):
        return Range(Decimal(text), Decimal(text))
    if (ends := _INTERVAL.fullmatch(text)) and all(
        "inf" in e or is_number(e) for e in (ends[2], ends[3])
    ):
        return _sound(Range(Decimal(ends[2]), Decimal(ends[3]), ends[1] == "[", ends[4] == "]"))
    text = _EUROSTAT.get(text[:4], text[:4]) + text[4:]
    # 1.000 is a thousand in much of the world, and 1,5 a fraction. A1 and 1st are names.
    if re.search(
        r"[1-9]\.[0-9]{3}\b|[0-9],[0-9]{1,2}\b|[a-xz][0-9]|[0-9](st|nd|rd|th|m)\b|#", text
    ):
        return None
    # Whether `10 to 25 thousand` starts at 10, and whether the survey is in thousands, is unsure.
    if re.search(_SCALES, text):
        return None
    numbers = [_value(number) for number in _NUMBER.findall(text)]
    text = re.sub(r"(?<=[a-z])-(?=[a-z])", " ", text)  # part-time
    tokens = re.findall(r"[<>]=?|[-+#&/=]|[^\W\d_]+", _NUMBER.sub("#", text))
    words = f" {' '.join(tokens)} "
    words = re.sub(r"# - (or|and) ", r"# \1 ", words)
    if len(numbers) == 1:
        return _one_ended(words, numbers[0])
    return _sound(_two_ended(words, *numbers)) if len(numbers) == 2 else None


def _value(text: str) -> Decimal:
    number = Decimal(re.sub("[, k]", "", text))
    return Decimal(int(number * 1000)) if text.endswith("k") else number


def _sound(found: Range | None) -> Range | None:
    return found if found and found.start < found.end else None


def _one_ended(words: str, number: Decimal) -> Range | None:
    for pattern, found in (
        (_AT_LEAST, Range(low=number)),
        (_AT_MOST, Range(high=number)),
        (f"{_BELOW}(?: age)? #", Range(high=number, has_high=False)),
        (f"{_ABOVE}(?: age)? #", Range(low=number, has_low=False)),
        (r"#(?: - (?=\w))?", Range(number, number)),
    ):
        rest, times = re.subn(f" (?:{pattern})", " ", words, count=1)
        if times:
            return None if _DIRECTIONS.search(rest) or " no " in rest else found
    return None


def _two_ended(words: str, low: Decimal, high: Decimal) -> Range | None:
    start = rf" (?:(?P<over>{_ABOVE})|from|at least|between)? ?#{_UNIT}(?: or more| and over)?"
    under = rf"(?: (?:{_TO}|but|and))? (?:(?P<under>{_BELOW})|up to(?: and including)?)"
    join = rf"(?:{under}| {_TO}| (?P<both>{_OR}))"
    if not (found := re.search(f"{start}{join} #", words)):
        return None
    if _DIRECTIONS.search(f"{words[: found.start()]} {words[found.end() :]}"):
        return None
    if found["both"] and high != low + 1 and " between " not in words:
        return None
    return Range(low, high, not found["over"], not found["under"])


def read_ranges(labels: Iterable[str]) -> dict[str, Range]:
    """The labels that are understood, each in the light of the others."""
    stems = {
        label: {word[:3] for word in re.findall(r"[^\W\d_]+", label.casefold())} for label in labels
    }
    uses = Counter(stem for own in stems.values() for stem in own)
    ranges = {}
    for label, own in stems.items():
        found = parse_range(label)
        is_shared = all(uses[stem] > 1 for stem in own - _PLAIN_WORDS - {"no"})
        # Beside one number, words of its own may mean `or more` in another language.
        if found and (found.low != found.high or is_shared):
            ranges[label] = found
        elif re.fullmatch(r"(?i)none|no \D+", label) and (is_shared or label.lower() == "none"):
            ranges[label] = Range(Decimal(0), Decimal(0))
    return ranges


def subtotal_ranges(ranges: Mapping[str, Range]) -> dict[str, list[str]]:
    """Each label that narrower ones make up exactly, with those."""
    floor = min((own.low for own in ranges.values() if own.low.is_finite()), default=0)
    if floor >= 0:  # so that `Under 15` starts where `0 to 4` does
        ranges = {n: replace(own, low=max(own.low, Decimal(0))) for n, own in ranges.items()}

    def width(label: str) -> tuple[Decimal, Decimal]:
        return ranges[label].high - ranges[label].low, -ranges[label].low

    def start(label: str) -> tuple[Decimal, bool]:
        return ranges[label].start

    parts_of: dict[str, list[str]] = {}
    finest: list[str] = []  # in the order of their starts
    for label in sorted(ranges, key=width):
        whole = ranges[label]
        first = bisect_left(finest, whole.start, key=start)
        last = bisect_right(finest, (whole.high, True), key=start)
        inside = [n for n in finest[first:last] if _limit(ranges[n]) <= _limit(whole)]
        parts = [ranges[name] for name in inside]
        if (
            len(parts) > 1
            and (parts[0].start, _limit(parts[-1])) == (whole.start, _limit(whole))
            and all(one.is_followed_by(other) for one, other in pairwise(parts))
        ):
            parts_of[label] = inside
        else:
            insort(finest, label, key=start)
    return parts_of


def _limit(own: Range) -> Decimal:
    """The same for `10 to 14` and `under 15`."""
    return own.high + own.step * own.has_high


def joined_ranges(ranges: Mapping[str, Range], source: str, allow_gaps: bool) -> dict[str, Range]:
    """In order, and with `5 to 9` reaching up to 10, so that 9.5 has a place."""
    labels = sorted(ranges, key=lambda label: (ranges[label].start, ranges[label].end))
    joined, has_shared_ends = {}, False
    for label, following in pairwise(labels):
        own, other = ranges[label], ranges[following]
        if own.end > other.start:
            raise PopsmithError(
                f"In {source}, '{label}' and '{following}' overlap. Under `labels`, give each its "
                "condition, or `skip` to leave one out."
            )
        if not own.is_followed_by(other) and not allow_gaps:
            raise PopsmithError(
                f"In {source}, there is a gap between '{label}' and '{following}'. Add the missing "
                "rows, give the labels their conditions under `labels`, or set `partial: true`."
            )
        has_shared_ends |= own.high == other.low and own.has_high
        joined[label] = own if own.high == other.low else _widened(own)
    for label in labels[-1:]:
        joined[label] = ranges[label] if has_shared_ends else _widened(ranges[label])
    return joined


def _widened(own: Range) -> Range:
    return replace(own, high=_limit(own), has_high=False) if own.high.is_finite() else own

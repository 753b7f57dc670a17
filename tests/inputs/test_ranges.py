"""Labels that state ranges, against the intervals that they were written from."""

from itertools import pairwise

import numpy as np
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.labels import Matching, match_labels
from popsmith.inputs.ranges import joined_ranges, parse_range, read_ranges, subtotal_ranges

# The first band, the others and the last, from their start, last whole number and end.
STYLES = [
    ("Aged {last} years and under", "Aged {start} to {last} years", "Aged {start} years and over"),
    ("Under {end} years", "{start} to {last} years", "{start} years and older"),
    ("Less than ${end:,}", "${start:,} to ${last:,}", "${start:,} or more"),
    ("0-{last}", "{start}\u2013{last}", "{start}+"),
    ("Y_LT{end}", "Y{start}-{last}", "Y_GE{start}"),
    ("unter {end} Jahre", "{start} bis unter {end} Jahre", "{start} Jahre und älter"),
    ("<{end}", "[{start},{end})", ">= {start}"),
    ("Up to £{last}", "£{start} but less than £{end}", "At least £{start}"),
    ("Built {last} or earlier", "Built {start} to {last}", "Built {start} or later"),
]


def bands(style, cuts):
    ends = list(pairwise([0, *cuts, cuts[-1] + 1]))
    forms = [style[0], *[style[1]] * (len(cuts) - 1), style[2]]
    return [f.format(start=a, last=b - 1, end=b) for f, (a, b) in zip(forms, ends, strict=True)]


@pytest.mark.parametrize("style", STYLES, ids=lambda style: style[1])
def test_every_number_falls_in_its_own_band(style):
    rng = np.random.default_rng(1)
    for _ in range(25):
        cuts = np.cumsum(rng.integers(2, rng.choice([9, 30_000]), 5)).tolist()
        labels = bands(style, cuts)
        joined = joined_ranges(read_ranges(rng.permutation(labels).tolist()), "t", False)
        for value in (0, *cuts, *(cut - 0.5 for cut in cuts), *rng.uniform(0, 2 * cuts[-1], 9)):
            found = [label for label, own in joined.items() if own.holds(value)]
            assert found == [labels[np.searchsorted(cuts, value, "right")]]

        with pytest.raises(PopsmithError, match="gap"):
            joined_ranges(read_ranges(labels[:2] + labels[3:]), "t", False)
        with pytest.raises(PopsmithError, match="overlap"):
            joined_ranges(read_ranges([*labels, bands(style, [cuts[0] + 1])[0]]), "t", False)
        under, over = bands(style, [cuts[2]])
        totals = subtotal_ranges(read_ranges([*labels, under, over]))
        assert totals == {under: labels[:3], over: labels[3:]}


@pytest.mark.parametrize(
    ("labels", "values"),
    [
        (
            ["No vehicle available", "1 vehicle available", "2 or more vehicles available"],
            [0, 1, 5],
        ),
        (["1-person household", "2-person household", "3-or-more person household"], [1, 2, 3]),
        (["0.50 or less", "0.51 to 1.00", "1.01 or more"], [0.505, 1, 1.01]),
        (["Up to 2", "Over 2 and up to 5", "More than 5"], [2, 5, 5.1]),
        (["18 and 19 years", "20 years", "21 years +"], [19, 20, 21]),
        (["Under 10k", "10k to under 25k", "25k plus"], [9999, 10_000, 25_000]),
        (["Part-time: 15 hours or less", "Full-time: 16 or more hours"], [15, 16]),
        (["-5 to -1", "None", "1 or 2"], [-1, 0, 2]),
    ],
)
def test_published_wordings(labels, values):
    joined = joined_ranges(read_ranges(labels), "t", False)
    assert [[n for n in labels if joined[n].holds(v)] for v in values] == [[n] for n in labels]


@pytest.mark.parametrize(
    "label",
    [
        "No answer",
        "9-5",
        "1.000 bis 1.999",
        "Not under 5",
        "1 and 5",
        "2nd",
        "A1",
        "10 to under 25 thousand",
        "85 lat i więcej",
    ],
)
def test_a_doubtful_label_states_no_range(label):
    assert label not in read_ranges([label, "0-4 lat"])


def test_any_text_gives_a_sound_range_or_none():
    rng = np.random.default_rng(2)
    pieces = [*"0159-+<>=,.$[]()# k", " to ", "under ", " or more", "inf", "e+", "Y_GE", "٣", "½"]
    found = [parse_range("".join(rng.choice(pieces, rng.integers(8)))) for _ in range(4000)]
    assert all(own.low <= own.high for own in found if own) and any(found)


def test_a_published_code_finds_its_zone():
    given = ["1400000US06001400100", "860Z200US00601", "E05000026 : Abbey"]
    known = ["6001400100", "00601", "E05000026"]
    assert match_labels(given, known, True, Matching("a", "b", "all")) == dict(
        zip(given, known, strict=True)
    )

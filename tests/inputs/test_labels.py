import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.labels import Matching, match_labels

LENIENT = Matching("the survey", "the controls", "none")


@pytest.mark.parametrize(
    ("given", "known", "is_text", "expected"),
    [
        (["female", "MALE"], ["Female ", "male"], True, {"female": "Female ", "MALE": "male"}),
        (["1001"], ["01001"], False, {"1001": "01001"}),
        (["1.0"], ["1"], False, {"1.0": "1"}),
        (["01", "1"], ["1", "01"], True, {"01": "01", "1": "1"}),
        (["1.1", "1.10"], ["1.1"], True, {"1.1": "1.1"}),
        (["12E3"], ["12000"], True, {}),
        (["9007199254740993"], ["9007199254740992"], False, {}),
    ],
)
def test_matches(given, known, is_text, expected):
    assert match_labels(given, known, is_text, LENIENT) == expected


def test_a_number_that_fits_two_codes_is_refused():
    with pytest.raises(PopsmithError, match="could mean any of '01001', '1001'"):
        match_labels(["1001"], ["01001", "1001"], False, LENIENT)


@pytest.mark.parametrize(
    ("given", "known", "meant"),
    [
        (["true", "false"], ["0", "1"], ["1", "0"]),
        (["true"], ["N", "Y"], ["Y"]),
        (["1.0", "0.0"], ["No ", "YES"], ["YES", "No "]),
        (["0", "1"], ["F", "M"], [None, None]),
        (["0"], ["F"], [None]),
        (["1", "2"], ["yes", "no"], [None, None]),
        (["0.10000000149011612"], ["0.1", "0.2"], ["0.1"]),
        (["16777217.5"], ["16777216.5"], [None]),
        (["1e-05", "1e+16"], ["0.00001", "10000000000000000"], ["0.00001", "10000000000000000"]),
        (["1_0"], ["10"], [None]),
    ],
)
def test_labels_match_by_value(given, known, meant):
    for is_text in (True, False):
        assert list(map(match_labels(given, known, is_text, LENIENT).get, given)) == meant

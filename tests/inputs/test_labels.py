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

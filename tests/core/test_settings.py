"""A misspelt or unknown setting is an error that offers the nearest valid name."""

import pytest

from popsmith.core.errors import PopsmithError
from popsmith.project import checked_settings

SURVEY = {"households": "h"}
CONTROL = {"table": "t", "level": "household", "total": "n"}


def route(control=None, **options):
    return {"survey": SURVEY, "reweight": {"controls": [CONTROL | (control or {})], **options}}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rewieght": {}}, "popsmith: there is no setting 'rewieght'. Did you mean 'reweight'"),
        ({"survey": SURVEY | {"wieght": "w"}}, "popsmith.survey: .*Did you mean 'weight'"),
        (route(method="optimall"), "popsmith.reweight.method: .*Did you mean 'optimal'"),
        (route({"level": "persons"}), r"controls\[0\].level: .*Did you mean 'person'"),
        (route({"zzz": 1}), "valid names, nearest first"),
        (route({"sum": "cars"}), "need `count`"),
        (route({"importance": -1}), "greater than or equal to 0, not -1"),
        (route(bounds={"min": 3, "max": 2}), "lower bound 3 is above the upper bound 2"),
        ({"seed": "one"}, "popsmith.seed: .*integer"),
        ({"reweight": {"controls": [CONTROL]}}, "needs a `survey` block"),
        ({"survey": {"households": "h", "persons": "p"}}, "`household_id` is needed"),
        ("reweight", "should be a mapping"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(PopsmithError, match=message):
        checked_settings(settings)

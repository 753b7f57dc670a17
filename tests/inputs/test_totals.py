"""A total among the rows of a table of counts is found, and a category is not taken for one."""

import numpy as np
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.total_rows import refuse_total_cells, suspected_totals


def cells(labels, parts):
    """Rows of (age, label), with a count for each label at each age."""
    rows = [(str(age), label) for age in range(len(parts)) for label in labels]
    return "people", ["age", "kind"], rows, np.ravel(parts).tolist()


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("name", ["Total", "Both sexes", "_T", "Insgesamt", "Ambele sexe"])
def test_a_total_is_found_under_any_name(seed, name):
    parts = np.random.default_rng(seed).integers(20, 900, (12, 2))
    refuse_total_cells(*cells(["m", "f"], parts))
    with pytest.raises(PopsmithError, match=f"column 'kind' of people, '{name}' looks like a"):
        refuse_total_cells(*cells(["m", "f", name], np.c_[parts, parts.sum(axis=1)]))


@pytest.mark.parametrize(
    ("labels", "parts"),
    [
        (["None", "Partial", "Total"], [[90, 8, 2]]),
        (["None", "Some", "All"], [[10, 20, 70]]),
        (["Total"], [[5], [7]]),
        (["own", "rent", "other"], [[50 * n, 30 * n, 20 * n] for n in range(1, 13)]),
    ],
)
def test_categories_that_only_resemble_one_pass(labels, parts):
    assert refuse_total_cells(*cells(labels, parts)) is None


def test_suspects_are_named_like_a_total_or_add_up_like_one():
    assert suspected_totals({"m": 14, "f": 16, "Persoane": 30}) == ["Persoane"]
    assert suspected_totals({"m": 14, "f": 16, "Subtotal": 3, "Total": 0}) == ["Subtotal"]
    assert suspected_totals({"m": 15, "f": 15}) == []

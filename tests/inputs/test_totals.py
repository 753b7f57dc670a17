"""A total among the rows of a table of counts is found, and a category is not taken for one."""

import numpy as np
import pytest

from popsmith.core.errors import PopsmithError
from popsmith.inputs.catalog import Catalog
from popsmith.inputs.suspect_labels import misspellings, subtotals
from popsmith.inputs.total_rows import refuse_total_cells, suspected_totals
from popsmith.project import plan_project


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


def test_rows_without_a_label_are_a_total_only_if_they_add_up_to_one():
    with pytest.raises(PopsmithError, match="column 'kind' of people, NULL looks like a total"):
        refuse_total_cells(*cells(["m", "f", None], [[3, 4, 7], [5, 1, 6]]))
    assert refuse_total_cells(*cells(["m", "f", None], [[300, 400, 701]])) is None


def by_zone(**counts):
    return {label: dict(enumerate(own)) for label, own in counts.items()}


def test_a_subtotal_is_the_sum_of_its_neighbours_in_every_zone():
    bands = {"0-14": [9, 8, 7], "15-44": [4, 5, 6], "45+": [1, 3, 2]}
    assert list(subtotals(by_zone(**bands, **{"15+": [5, 8, 8]}))) == ["15+"]
    assert list(subtotals(by_zone(**bands, **{"15+": [8, 5, 8]}))) == []


def test_a_misspelling_stands_where_its_label_is_missing():
    counts = {"female": {1: 5, 2: 6}, "male": {2: 4}, "mael": {1: 3}}
    assert ("mael", "male") in misspellings(counts)
    assert (
        list(misspellings({"80-84": {1: 2}, "85-89": {2: 1}, "own": {1: 1}, "rent": {2: 1}})) == []
    )


@pytest.mark.parametrize(
    "wanted",
    [
        lambda **own: {"survey": {"households": "file", **own}},
        lambda **own: {"assemble": {"people": {"table": "file", "count": "n", **own}}},
    ],
    ids=["survey", "assemble"],
)
def test_the_setting_beside_a_file_accepts_its_row_called_total(query, tmp_path, wanted):
    (path := tmp_path / "file.csv").write_text("loss,age,n\nNone,30,5\nPartial,30,2\nTotal,30,9\n")

    def plan(**own):
        return plan_project(Catalog({"file": {"file": str(path)}}, query), wanted(**own))

    with pytest.raises(PopsmithError, match="'Total'.*check_totals"):
        plan()
    assert str(path) in str(plan(check_totals=False))

"""The conversions give what pyarrow's own do."""

import numpy as np
import pyarrow as pa
import pytest

from popsmith.core.arrow import list_column, to_arrow, to_numpy

TEXTS = ["", "a", "Zürich", "北京", "it's"]
DRAWS = {
    pa.int64(): lambda rng: int(rng.integers(-(2**40), 2**40)),
    pa.float64(): lambda rng: [rng.normal(), np.inf, np.nan][rng.choice(3, p=[0.8, 0.1, 0.1])],
    pa.bool_(): lambda rng: bool(rng.integers(2)),
    pa.string(): lambda rng: TEXTS[rng.integers(len(TEXTS))],
}
KINDS = [*DRAWS, *map(pa.list_, DRAWS), pa.list_(pa.list_(pa.int64()))]


def values_of(kind, n, null_share, rng):
    def draw():
        if pa.types.is_list(kind):
            return values_of(kind.value_type, rng.integers(4), null_share, rng)
        return DRAWS[kind](rng)

    return [None if rng.random() < null_share else draw() for _ in range(n)]


def spelled_out(array):
    if isinstance(array, np.ndarray):
        return [spelled_out(item) for item in array.tolist()]
    return repr(array)


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("null_share", [0, 0.2])
def test_columns_and_their_slices_become_the_same_arrays(kind, null_share):
    rng = np.random.default_rng(1)
    for n in (0, 1, 2, 9, 40):
        whole = pa.array(values_of(kind, n, null_share, rng), kind)
        for column in (whole, whole[n // 3 :], whole[1 : n // 2]):
            ours, theirs = to_numpy(column), column.to_numpy(zero_copy_only=False)
            assert (ours.dtype, ours.shape) == (theirs.dtype, theirs.shape)
            assert spelled_out(ours) == spelled_out(theirs)
            assert ours.flags.writeable


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("null_share", [0, 0.2])
def test_python_values_come_back_unchanged(kind, null_share):
    rng = np.random.default_rng(2)
    for n in (0, 1, 2, 9, 40):
        values = values_of(kind, n, null_share, rng)
        nested = [[{"value": value, "name": "x"} for value in values], []]
        for given in (values, nested):
            column = to_arrow(given)
            column.validate(full=True)
            assert repr(column.to_pylist()) == repr(pa.array(given).to_pylist())


@pytest.mark.parametrize(
    "array",
    [
        np.arange(12)[::3],
        np.arange(12.0).reshape(3, 4)[:, 1],
        np.arange(3, dtype=np.int32),
        np.empty(0),
        np.array([True, False]),
        np.ma.masked_equal([1, 2, 3], 2),
    ],
    ids=repr,
)
def test_arrays_keep_their_type_and_mask(array):
    assert to_arrow(array).equals(pa.array(array))


def test_a_list_column_has_one_row_for_each_piece():
    pieces = [np.array([1, 2]), np.empty(0, np.int64), np.array([3])]
    assert list_column(pieces, "int64").to_pylist() == [[1, 2], [], [3]]
    assert list_column([], "int64").to_pylist() == []

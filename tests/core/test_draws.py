"""Keyed random numbers are uniform, independent, and the same in SQL and Python."""

import hashlib
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from popsmith.core.draws import generator, uniform

N = 200_000
KEYS = {
    "consecutive": np.arange(N),
    "multiples of 1000": np.arange(N) * 1000,
    "high bits only": np.arange(N) << 32,
    "around zero": np.arange(N) - N // 2,
}
STREAMS = [(seed, step) for seed in (0, 1, 2, 3) for step in ("a", "b")]


def independence_p_value(first, second):
    counts = np.histogram2d(first, second, bins=32, range=[[0, 1]] * 2)[0]
    return stats.chisquare(counts.ravel()).pvalue


@pytest.mark.parametrize("keys", KEYS.values(), ids=KEYS)
def test_draws_are_uniform_and_unrelated_to_their_neighbours(keys):
    for stream in STREAMS:
        draws = uniform(*stream, keys)
        assert draws.min() > 0 and draws.max() < 1
        assert stats.kstest(draws, "uniform").pvalue > 1e-4
        assert independence_p_value(draws[::2], draws[1::2]) > 1e-4


@pytest.mark.parametrize("keys", KEYS.values(), ids=KEYS)
def test_seeds_and_steps_are_independent(keys):
    for first, second in combinations([uniform(*stream, keys) for stream in STREAMS], 2):
        assert abs(np.corrcoef(first, second)[0, 1]) < 4.5 / np.sqrt(N)
        assert independence_p_value(first, second) > 1e-5


def test_sequences_depend_on_seed_step_and_key():
    streams = [(1, "a", "x"), (2, "a", "x"), (1, "b", "x"), (1, "a", "y")]
    assert len({generator(*stream).random() for stream in streams}) == 4
    assert generator(1, "a", "x").random() == generator(1, "a", "x").random()


def test_sql_gives_the_same_draws_as_python(host):
    numbers = np.array([0, 1, 2, -1, -(2**63), 2**63 - 1, 2**53 + 1, *range(10, 200)])
    texts = [f"2018HU{number}ß" for number in numbers]
    drawn = host.select(
        """
        select
            {{ popsmith.uniform('number_key', 'a step', seed=7) }} as by_number,
            {{ popsmith.uniform('text_key', 'a step', seed=7) }} as by_text
        from (
            select
                {{ popsmith.random_key('number') }} as number_key,
                {{ popsmith.random_key('text') }} as text_key
            from keys
        )
        """,
        keys=pd.DataFrame({"number": numbers, "text": texts}),
    )
    assert drawn["by_number"].tolist() == uniform(7, "a step", numbers).tolist()
    halves = np.frombuffer(b"".join(hashlib.md5(text.encode()).digest() for text in texts), "<u8")
    assert drawn["by_text"].tolist() == uniform(7, "a step", halves[1::2]).tolist()

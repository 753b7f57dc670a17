"""A simple graph with given degrees, in which friends are of like age and know each other."""

from typing import NamedTuple

import numpy as np

from popsmith.core.arrays import Ints
from popsmith.core.compiling import compiled, subroutine
from popsmith.core.errors import PopsmithError

MOST_EDGES = 500_000_000
_DRAWS_PER_FRIEND = 30
_REWIRINGS_TRIED = 2000


class _Graph(NamedTuple):
    """Person p's friends are friends[start[p]:end[p]], with room up to start[p + 1]."""

    start: Ints
    end: Ints
    friends: Ints


class Edges(NamedTuple):
    one: Ints
    other: Ints
    ignores_age: bool  # and clustering: the degrees were too dense to be met otherwise


def social_edges(
    ages: Ints, degrees: Ints, sd: float, clustering: float, rng: np.random.Generator
) -> Edges:
    """Each edge once. No degree is exceeded, and all are met if any simple graph meets them.

    People come in random order. If the degrees add up to an odd number, one is left one short.
    """
    degrees = np.minimum(degrees, max(int(np.count_nonzero(degrees)) - 1, 0))
    if degrees.sum() // 2 > MOST_EDGES:
        raise PopsmithError(
            f"The degrees ask for {degrees.sum() // 2:,} pairs of friends in one group, and the "
            f"limit is {MOST_EDGES:,}. Check the degrees, or split the people with `by`."
        )
    graph, ignores_age = _empty_graph(degrees), False
    by_age = np.argsort(ages.astype(np.int16), kind="stable")
    pool_starts = np.append(0, np.bincount(ages, degrees).astype(np.int64).cumsum())
    order = np.argsort(-degrees, kind="stable")
    _befriend(
        graph, order, ages, np.repeat(by_age, degrees[by_age]), pool_starts, sd, clustering, rng
    )
    short = np.flatnonzero(_room(graph))
    _rewire(graph, short[np.argsort(ages[short], kind="stable")], by_age, np.argsort(by_age), rng)
    if _room(graph).sum() > 1:
        exact = _empty_graph(degrees)
        _havel_hakimi(exact, order, degrees[order])
        if _room(exact).sum() <= 1:
            graph, ignores_age = exact, True
    people = np.repeat(np.arange(len(ages)), degrees)
    is_first = people < graph.friends
    return Edges(people[is_first], graph.friends[is_first], ignores_age)


def _empty_graph(degrees: Ints) -> _Graph:
    start = np.append(0, degrees.cumsum())
    return _Graph(start, start[:-1].copy(), np.full(start[-1], -1))


def _room(graph: _Graph) -> Ints:
    return graph.start[1:] - graph.end


@subroutine
def _are_strangers(graph: _Graph, a: int, b: int) -> bool:
    slot = graph.start[a]
    while slot < graph.end[a] and graph.friends[slot] != b:
        slot += 1
    return a != b and slot == graph.end[a]


@subroutine
def _link(graph: _Graph, a: int, b: int) -> bool:
    """Adds the edge if both have room and it is new."""
    start, end, friends = graph
    if end[a] == start[a + 1] or end[b] == start[b + 1] or not _are_strangers(graph, a, b):
        return False
    friends[end[a]], friends[end[b]] = b, a
    end[a] += 1
    end[b] += 1
    return True


@compiled
def _befriend(
    graph: _Graph,
    order: Ints,
    ages: Ints,
    pool: Ints,
    pool_starts: Ints,
    sd: float,
    clustering: float,
    rng: np.random.Generator,
) -> None:
    """`pool` holds each person once per wanted friend, by age. The full leave it when drawn."""
    start, end, friends = graph
    pool_ends = pool_starts[1:].copy()
    for person in order:
        misses = 0
        while end[person] < start[person + 1] and misses < _DRAWS_PER_FRIEND:
            age = ages[person] + int(np.rint(rng.normal(0.0, sd)))
            friend = -1
            while friend < 0 and 0 <= age < len(pool_ends) and pool_ends[age] > pool_starts[age]:
                slot = pool_starts[age] + int(rng.random() * (pool_ends[age] - pool_starts[age]))
                friend = pool[slot]
                if end[friend] == start[friend + 1]:
                    pool_ends[age] -= 1
                    pool[slot], friend = pool[pool_ends[age]], -1
            if friend < 0 or not _link(graph, person, friend):
                misses += 1
                continue
            misses = 0
            for slot in range(start[person], end[person] - 1):
                if rng.random() < clustering:
                    _link(graph, friend, friends[slot])


@compiled
def _rewire(
    graph: _Graph, short: Ints, by_age: Ints, age_rank: Ints, rng: np.random.Generator
) -> None:
    """Serves two people who are short, a and b, by turning an edge x-y into a-x and b-y."""
    start, end, friends = graph
    for place, a in enumerate(short):
        for b in short[place + 1 : place + _DRAWS_PER_FRIEND]:
            _link(graph, a, b)
        partner, tried = place, 0
        while end[a] < start[a + 1] and partner < len(short) and tried < _REWIRINGS_TRIED:
            b = short[partner]
            if start[b + 1] - end[b] < (2 if a == b else 1):
                partner += 1
                continue
            tried += 1
            # The search widens from those nearest in age.
            x = by_age[
                min(max(age_rank[a] + int(rng.normal(0.0, 5.0 * tried)), 0), len(by_age) - 1)
            ]
            if end[x] == start[x]:
                continue
            y = friends[start[x] + int(rng.random() * (end[x] - start[x]))]
            if x != b and y != a and _are_strangers(graph, a, x) and _are_strangers(graph, b, y):
                for one, other in ((x, y), (y, x)):
                    end[one] -= 1
                    for slot in range(start[one], end[one]):
                        if friends[slot] == other:
                            friends[slot] = friends[end[one]]
                    friends[end[one]] = -1
                _link(graph, a, x)
                _link(graph, b, y)
                tried = 0


@compiled
def _havel_hakimi(graph: _Graph, order: Ints, degrees: Ints) -> None:
    """Meets any degrees that can be met, without regard to age. They come largest first."""
    owed = -degrees  # ascending, for searchsorted
    for place in range(len(order) - 1):
        rest = owed[place + 1 :]
        wanted = min(-owed[place], np.searchsorted(rest, 0))
        if wanted == 0:
            continue
        # Taking the last of those tied keeps the rest sorted.
        low = np.searchsorted(rest, rest[wanted - 1])
        high = np.searchsorted(rest, rest[wanted - 1] + 1)
        for taken in range(wanted):
            other = taken if taken < low else high - wanted + taken
            rest[other] += 1
            _link(graph, order[place], order[place + 1 + other])

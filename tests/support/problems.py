"""Random weighting problems, and the same problems written out densely for other solvers."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds as VariableBounds
from scipy.optimize import LinearConstraint, milp

from popsmith.weights.problem import Bounds, Pool, Problem, SparseRows, Tier


def pool_of(incidence, class_weights):
    """A pool with one unit in each class."""
    incidence = np.asarray(incidence, float)
    rows, columns = np.nonzero(incidence)
    n = len(incidence)
    return Pool(
        SparseRows.from_entries(rows, columns, incidence[rows, columns], n),
        np.arange(n),
        np.arange(n + 1),
        np.arange(n),
        np.asarray(class_weights, float),
        np.ones(n),
    )


def one_zone(incidence, weights, targets):
    """The first control is a hard total."""
    k = len(targets)
    return Problem(
        pools=[pool_of(incidence, weights)],
        pool_of_zone=np.zeros(1, np.int64),
        zone_scale=np.array([targets[0] / np.sum(weights)]),
        tiers=[Tier(slice(0, k), slice(0, k), np.zeros(1, np.int64))],
        targets=np.asarray(targets, float),
        importance=np.ones(k),
        is_hard=np.arange(k) == 0,
    )


def zones_in_a_region(totals, large, region=None, importance=1):
    """Two classes, small and large. Each zone has a hard total and a target for both."""
    n, own = len(totals), np.column_stack([totals, np.subtract(totals, large), large]).ravel()
    tiers = [Tier(slice(0, 3), slice(0, 3 * n), np.arange(n))]
    in_region = [] if region is None else [region]
    if in_region:
        tiers.append(Tier(slice(3, 4), slice(3 * n, 3 * n + 1), np.zeros(n, np.int64)))
    incidence = np.array([[1, 1, 0, 0], [1, 0, 1, 1]])[:, : 3 + len(in_region)]
    return Problem(
        pools=[pool_of(incidence, [9, 1])],
        pool_of_zone=np.zeros(n, np.int64),
        zone_scale=np.array(totals) / 10,
        tiers=tiers,
        targets=np.array([*own, *in_region], float),
        importance=np.array([1.0] * 3 * n + [importance] * len(in_region)),
        is_hard=np.array([True, False, False] * n + [False] * len(in_region)),
    )


def with_expansions(problem, seed):
    """Adds bounds around what the zones need. Also gives them as class x unknown, least, most."""
    rng = np.random.default_rng(seed)
    needed = np.bincount(problem.pool_of_zone, problem.zone_scale)
    low = rng.choice([0, 0.5, 0.9]) * needed[needed > 0].min()
    high = rng.choice([1.1, 1.5, 2.5]) * needed.max()
    survey = np.concatenate([p.class_weights for p in problem.pools])
    sums = np.zeros((len(survey), len(problem.initial_weights())))
    for block in problem.blocks:
        first = problem.pool_of_zone[block.zones.start] * block.pool.n_classes
        for row, unknowns in enumerate(block.of(np.arange(sums.shape[1])), first):
            sums[row, unknowns] = 1
    bounds = replace(problem.bounds, min_expansion=low, max_expansion=high)
    survey = survey * (sums @ problem.initial_weights() > 0)
    return replace(problem, bounds=bounds), sums, low * survey, high * survey


def random_problem(seed, numeric=True, bounded=True, sizes=(1, 5, 60, 5000, 400_000)):
    """Up to three levels and two strata, with household, person and numeric controls and noise."""
    rng = np.random.default_rng(seed)
    n_zones, n_classes = rng.integers(1, 9), rng.integers(3, 40)
    node_maps = [np.arange(n_zones), np.arange(n_zones) // 3, np.zeros(n_zones, np.int64)]
    node_maps = node_maps[: rng.integers(1, 4)]
    pool_of_zone = np.arange(n_zones) // 6

    def group(kind):
        width = rng.integers(2, 5)
        if kind == 0:
            return np.eye(width)[rng.integers(width, size=(2, n_classes))]
        if kind == 1:
            return rng.poisson(0.8, (2, n_classes, width)).astype(float)
        return np.round(rng.normal(20_000, 15_000, (2, n_classes, 1)))

    kinds = [0, 0, 1, 2] if numeric else [0, 0, 1]
    by_tier = [
        np.concatenate([group(rng.choice(kinds)) for _ in range(rng.integers(1, 4))], axis=2)
        for _ in node_maps
    ]
    by_tier[0] = np.concatenate([np.ones((2, n_classes, 1)), by_tier[0]], axis=2)
    incidence = np.concatenate(by_tier, axis=2)
    weights = rng.lognormal(2, 1, (2, n_classes))
    totals = rng.integers(0, rng.choice(sizes) + 1, n_zones)
    truth = [
        rng.multinomial(total, rng.dirichlet(np.ones(n_classes))) @ incidence[pool]
        for total, pool in zip(totals, pool_of_zone, strict=True)
    ]

    tiers, targets, control, cell = [], [], 0, 0
    for nodes, columns in zip(node_maps, by_tier, strict=True):
        width, n_nodes = columns.shape[2], nodes.max() + 1
        controls = slice(control, control + width)
        tiers.append(Tier(controls, slice(cell, cell + n_nodes * width), nodes))
        sums = np.zeros((n_nodes, width))
        np.add.at(sums, nodes, np.array(truth)[:, controls])
        targets.append(sums.ravel())
        control, cell = control + width, cell + n_nodes * width
    targets = np.concatenate(targets)
    is_hard = np.zeros(cell, bool)
    is_hard[: tiers[0].cells.stop : tiers[0].n_controls] = rng.random() < 0.85
    noise = rng.choice([0, 0.02, 0.3]) * rng.normal(size=cell) * (np.abs(targets) + 2)
    targets = np.where(is_hard, targets, np.abs(np.round(targets + noise)))
    importance = rng.choice([0, 0.5, 1, 1, 10], cell) if rng.random() < 0.3 else np.ones(cell)
    importance = np.where(is_hard, 1.0, importance)
    cell_sizes = np.concatenate(
        [
            np.tile(np.abs(c).max(axis=(0, 1)), t.n_nodes)
            for c, t in zip(by_tier, tiers, strict=True)
        ]
    )
    if rng.random() < 0.8:
        importance = np.where(cell_sizes > 1000, importance / 20_000, importance)
    choices = [Bounds(), Bounds(), Bounds(min_ratio=0.3, max_ratio=4), Bounds(min_ratio=0.1)]
    used = pool_of_zone.max() + 1
    return Problem(
        pools=[pool_of(incidence[pool], weights[pool]) for pool in range(used)],
        pool_of_zone=pool_of_zone,
        zone_scale=totals / weights.sum(axis=1)[pool_of_zone],
        tiers=tiers,
        targets=targets,
        importance=importance,
        is_hard=is_hard,
        bounds=choices[rng.integers(4)] if bounded else Bounds(),
    )


def dense_matrix(problem):
    """cell x unknown, built entry by entry."""
    matrix = np.zeros((len(problem.targets), len(problem.initial_weights())))
    for block in problem.blocks:
        zones = range(block.zones.start, block.zones.stop)
        incidence = block.pool.incidence
        for row, control, value in zip(incidence.entry_rows(), *incidence[1:], strict=True):
            for offset, zone in enumerate(zones):
                unknown = block.unknowns.start + row * len(zones) + offset
                matrix[problem.cell_of[zone, control], unknown] = value
    return matrix


def least_error(
    matrix, targets, importance, is_hard, lower=0.0, upper=np.inf, whole=False, also=None
):
    """The least weighted absolute error, by HiGHS. `also` is a matrix and limits on its product."""
    n_cells, n = matrix.shape
    identity = sparse.eye(n_cells)
    error_limit = np.where(is_hard, 0, np.inf)
    cells = sparse.hstack([sparse.csr_matrix(matrix), identity, -identity])
    constraints = [LinearConstraint(cells, targets, targets)]
    if also:
        constraints.append(LinearConstraint(np.pad(also[0], ((0, 0), (0, 2 * n_cells))), *also[1:]))
    result = milp(
        np.concatenate([np.zeros(n), importance, importance]),
        constraints=constraints,
        bounds=VariableBounds(
            np.concatenate([np.broadcast_to(lower, n), np.zeros(2 * n_cells)]),
            np.concatenate([np.broadcast_to(upper, n), error_limit, error_limit]),
        ),
        integrality=np.arange(n + 2 * n_cells) < (n if whole else 0),
        options={"mip_rel_gap": 0},
    )
    assert result.success, result.message
    return result.fun


def least_error_of(problem, **options):
    return least_error(
        dense_matrix(problem),
        problem.targets,
        problem.importance,
        problem.is_hard,
        *problem.weight_limits(),
        **options,
    )

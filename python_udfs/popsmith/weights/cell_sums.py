"""The linear map from class weights to cell totals, applied block by block."""

import numpy as np

from popsmith.core.arrays import Floats, Ints
from popsmith.core.compiling import compiled, subroutine
from popsmith.core.parallel import spread
from popsmith.weights.problem import Block, Problem, SparseRows


def zone_totals(problem: Problem, weights: Floats) -> Floats:
    """zone x control: what each zone's weights add up to."""
    totals = np.zeros((problem.n_zones, problem.n_controls))

    def fill(block: Block) -> None:
        _sum_by_zone(*block.pool.by_control, block.of(weights), totals[block.zones])

    spread(fill, problem.blocks, problem.threads)
    return totals


def cell_totals(problem: Problem, weights: Floats) -> Floats:
    return problem.sum_by_cell(zone_totals(problem, weights))


def price_unknowns(problem: Problem, cell_prices: Floats, out: Floats) -> None:
    """The transpose of `cell_totals`."""

    def fill(block: Block) -> None:
        _price(block.pool.incidence, cell_prices, problem.cell_of[block.zones], block.of(out))

    spread(fill, problem.blocks, problem.threads)


def zone_cross_products(problem: Problem, weights: Floats) -> Floats:
    """zone x control x control: the upper triangle of the weighted incidence cross products."""
    products = np.zeros((problem.n_zones, problem.n_controls**2))

    def fill(block: Block) -> None:
        pairs, firsts, seconds = block.pool.by_control_pair
        places = firsts * problem.n_controls + seconds
        _sum_by_zone(pairs, places, block.of(weights), products[block.zones])

    spread(fill, problem.blocks, problem.threads)
    return products.reshape(problem.n_zones, problem.n_controls, problem.n_controls)


@compiled
def _sum_by_zone(rows: SparseRows, places: Ints, weights: Floats, out: Floats) -> None:
    sums = np.empty((len(places), weights.shape[1]))
    _multiply(rows, weights, sums)
    for zone in range(len(out)):
        for row in range(len(places)):
            out[zone, places[row]] = sums[row, zone]


@compiled
def _price(incidence: SparseRows, cell_prices: Floats, cell_of: Ints, out: Floats) -> None:
    prices = np.empty((cell_of.shape[1], len(cell_of)))
    for zone in range(len(cell_of)):
        for control in range(len(prices)):
            prices[control, zone] = cell_prices[cell_of[zone, control]]
    _multiply(incidence, prices, out)


@subroutine
def _multiply(rows: SparseRows, dense: Floats, out: Floats) -> None:
    """out = rows @ dense. Zones are the innermost loop, which vectorises without reordering a sum.

    Four entries at a time spare three in four of the loads and stores of `out`.
    """
    starts, columns, values = rows
    width = dense.shape[1]
    for row in range(len(out)):
        for zone in range(width):
            out[row, zone] = 0.0
        entry, end = starts[row], starts[row + 1]
        while entry + 4 <= end:
            a, b, c, d = values[entry], values[entry + 1], values[entry + 2], values[entry + 3]
            i, j = np.uint64(columns[entry]), np.uint64(columns[entry + 1])
            k, m = np.uint64(columns[entry + 2]), np.uint64(columns[entry + 3])
            for zone in range(width):
                out[row, zone] += (a * dense[i, zone] + b * dense[j, zone]) + (
                    c * dense[k, zone] + d * dense[m, zone]
                )
            entry += 4
        for rest in range(entry, end):
            a, i = values[rest], np.uint64(columns[rest])
            for zone in range(width):
                out[row, zone] += a * dense[i, zone]

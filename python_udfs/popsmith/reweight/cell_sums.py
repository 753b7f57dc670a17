"""The linear map from class weights to cell totals, applied block by block."""

import numpy as np

from popsmith.arrays import Floats, compiled
from popsmith.parallel import spread
from popsmith.reweight.problem import Block, Problem, SparseRows


def zone_totals(problem: Problem, weights: Floats) -> Floats:
    """zone x control: what each zone's weights add up to."""
    totals = np.empty((problem.n_zones, problem.n_controls))

    def fill(block: Block) -> None:
        _add_up(block.pool.incidence, block.of(weights), totals[block.zones])

    spread(fill, problem.blocks, problem.threads)
    return totals


def cell_totals(problem: Problem, weights: Floats) -> Floats:
    return problem.sum_by_cell(zone_totals(problem, weights))


def price_unknowns(problem: Problem, cell_prices: Floats, out: Floats) -> None:
    """The transpose of `cell_totals`."""

    def fill(block: Block) -> None:
        prices = np.ascontiguousarray(cell_prices[problem.cell_of[block.zones]].T)
        _price(block.pool.incidence, prices, block.of(out))

    spread(fill, problem.blocks, problem.threads)


def zone_cross_products(problem: Problem, weights: Floats) -> Floats:
    """zone x control x control: the upper triangle of the weighted incidence cross products."""
    products = np.empty((problem.n_zones, problem.n_controls, problem.n_controls))

    def fill(block: Block) -> None:
        _cross(block.pool.incidence, block.of(weights), products[block.zones])

    spread(fill, problem.blocks, problem.threads)
    return products


# Zones are the innermost loop throughout: it vectorises without reordering any sum.


@compiled
def _add_up(incidence: SparseRows, weights: Floats, out: Floats) -> None:
    starts, controls, values = incidence
    n_classes, n_zones = weights.shape
    totals = np.zeros((out.shape[1], n_zones))
    for group in range(n_classes):
        for entry in range(starts[group], starts[group + 1]):
            control, value = controls[entry], values[entry]
            for zone in range(n_zones):
                totals[control, zone] += value * weights[group, zone]
    for zone in range(n_zones):
        for control in range(out.shape[1]):
            out[zone, control] = totals[control, zone]


@compiled
def _price(incidence: SparseRows, prices: Floats, out: Floats) -> None:
    starts, controls, values = incidence
    n_classes, n_zones = out.shape
    for group in range(n_classes):
        for zone in range(n_zones):
            out[group, zone] = 0.0
        for entry in range(starts[group], starts[group + 1]):
            control, value = controls[entry], values[entry]
            for zone in range(n_zones):
                out[group, zone] += value * prices[control, zone]


@compiled
def _cross(incidence: SparseRows, weights: Floats, out: Floats) -> None:
    starts, controls, values = incidence
    n_classes, n_zones = weights.shape
    n_controls = out.shape[1]
    products = np.zeros((n_controls * n_controls, n_zones))
    for group in range(n_classes):
        for first in range(starts[group], starts[group + 1]):
            for second in range(first, starts[group + 1]):
                pair = controls[first] * n_controls + controls[second]
                value = values[first] * values[second]
                for zone in range(n_zones):
                    products[pair, zone] += value * weights[group, zone]
    for zone in range(n_zones):
        for row in range(n_controls):
            for column in range(n_controls):
                out[zone, row, column] = products[row * n_controls + column, zone]

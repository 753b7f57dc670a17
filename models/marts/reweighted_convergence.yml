version: 2

models:
  - name: reweighted_convergence
    description: How the iteration ended for each set of zones that is solved on its own, with the
      cell furthest beyond its tolerance. Empty for the methods `optimal` and `penalised`.
    config:
      contract: {enforced: true}
    columns:
      - {name: zone, data_type: varchar, description: "The zone of the coarsest level that has controls, or `all`."}
      - {name: converged, data_type: boolean, description: Whether every cell is within its tolerance.}
      - {name: iterations, data_type: bigint, description: "Newton steps, or passes over the controls."}
      - {name: worst_zone, data_type: varchar, description: The worst cell's zone.}
      - {name: worst_group, data_type: varchar, description: The worst cell's group of controls.}
      - {name: worst_control, data_type: varchar, description: The worst cell's control.}
      - {name: target, data_type: double, description: The worst cell's target.}
      - {name: achieved, data_type: double, description: What the real weights give in the worst cell.}
      - {name: relative_miss, data_type: double, description: The worst cell's absolute error over its target.}
      - {name: tolerance, data_type: double, description: The relative miss that the worst cell was allowed.}

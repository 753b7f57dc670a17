version: 2

macros:
  - name: classify_units
    description: 'Internal. Puts households that can be drawn into classes: those of one stratum that add the same
      amounts to the same controls.'
  - name: solve_weights
    description: Internal. One row per zone, with its real weights by class and its whole weights by unit.
  - name: class_factors
    description: 'Internal. The solution''s factors that are not 0: real weight / survey weight, by zone and class.'
  - name: drawn_units
    description: Internal. The solution's positive whole weights.
  - name: within_bounds
    description: Internal. SQL for a weight clipped to `bounds`.
  - name: cell_fit
    description: Internal. Targets beside what was achieved.
  - name: reweighted_fit
    description: Internal. Whole weights are added up again here, from the survey's rows, as a check on the solver.
  - name: reweight_diagnostics
    description: Internal. The reweight route's warnings.
  - name: missed_targets
    description: Internal. A warning for each zone and group of `cells` that misses a target by a whole unit or more.
  - name: cells_outside_margin
    description: Internal. A warning for each zone and group of a penalised fit with a cell outside its margin.
  - name: within_margin
    description: Internal. SQL for whether a miss is within the 90% margin of the row's `standard_error`.
  - name: margin_in_errors
    description: Internal. The standard errors in a 90% margin of error.
  - name: within_ratios
    description: Internal. SQL for whether a weight lies between two ratios to another.

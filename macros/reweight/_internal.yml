version: 2

macros:
  - name: class_factors
    description: 'Internal. The solution''s factors that are not 0: real weight / survey weight, by
      zone and class.'
  - name: classify_units
    description: 'Internal. Puts households that can be drawn into classes: those of one stratum that
      add the same amounts to the same controls.'
  - name: drawn_units
    description: Internal. The solution's positive whole weights.
  - name: draws_households
    description: Internal. Whether the reweight route makes a population, or stops at real weights.
  - name: household_copies
    description: Internal. One row per copy of a survey household, with the first ids of the copy.
  - name: reweight_diagnostics
    description: Internal. The reweight route's warnings.
  - name: reweight_incidence
    description: Internal. What each household adds to the reweight route's controls.
  - name: reweight_targets
    description: Internal. The reweight route's targets.
  - name: reweight_zones
    description: Internal. The reweight route's zones.
  - name: reweighted_fit
    description: Internal. Whole weights are added up again here, from the survey's rows, as a check
      on the solver.
  - name: reweighted_population
    description: Internal. The route's households, or its persons if `persons` is given.
  - name: runs_reweight
    description: Internal. Whether the reweight route's models exist.
  - name: solve_weights
    description: Internal. One row per zone, with its real weights by class and its whole weights
      by unit.
  - name: unit_weights
    description: Internal. One row per zone and survey household with a positive real or whole weight
      there.
  - name: within_bounds
    description: Internal. SQL for a weight clipped to `bounds`.

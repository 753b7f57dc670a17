version: 2

macros:
  - name: cell_measures
    description: Internal. Adds each cell's error measures.
  - name: chi_square_critical
    description: 'Internal. SQL for the 95th percentile of chi-square, to six digits: tabulated to
      20 degrees, then Cornish-Fisher.'
  - name: fit_by_scope
    description: Internal. The fit_summary mart.
  - name: fit_rows
    description: Internal. A table of targets and achieved values as `scored_cells` takes it.
  - name: scored_cells
    description: Internal. Adds `part_total`, `z` and `zm` to a select of targets `x`, achieved values
      `y` and `part`, which tells apart the tables that the cells belong to.
  - name: summarised_fit
    description: Internal. Every measure of fit per `grp` of a select of `scored_cells`.
  - name: with_z_scores
    description: Internal. Adds Z and Zm, of whole and of real weights, to a select like fit_cells.
  - name: zone_distances
    description: 'Internal. The reweight route''s chi-square distance from the initial weights: overall,
      and in the zones of each level.'

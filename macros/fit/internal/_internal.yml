version: 2

macros:
  - name: fit_rows
    description: Internal. A table of targets and achieved values as `scored_cells` takes it.
  - name: cell_measures
    description: Internal. Adds each cell's error measures.
  - name: scored_cells
    description: Internal. Adds `part_total`, `z` and `zm` to a select of targets `x`, achieved values `y` and `part`,
      which tells apart the tables that the cells belong to.
  - name: summarised_fit
    description: Internal. Every measure of fit per `grp` of a select of `scored_cells`.
  - name: chi_square_critical
    description: 'Internal. SQL for the 95th percentile of chi-square, to six digits: tabulated to 20 degrees, then
      Cornish-Fisher.'

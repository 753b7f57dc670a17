version: 2

macros:
  - name: cell_counts
    description: Internal. The weight `w` in each `grp` and `cell`, a struct of the columns' values.
  - name: column_name
    description: Internal. SQL for the name at a place, from 1, in the argument `columns`.
  - name: column_pairs
    description: Internal. Rows of `x`, `y` and `w` for every ordered pair of columns.
  - name: column_values
    description: 'Internal. Rows of `grp`, `w` and `vals`: the columns'' values as a list of `type`,
      which is ''double'' or ''varchar''.'
  - name: compared_groups
    description: Internal. Joins the CTEs popsmith_original and popsmith_synthetic on `grp`.
  - name: contingency
    description: Internal. Pearson's contingency coefficient per `grp` of a select of (grp, x, y,
      w).
  - name: correlations
    description: Internal. The correlation per `grp` of a select of (grp, x, y, w).
  - name: distribution
    description: Internal. The distinct values `x` in a select of (grp, x, w), with their weight,
      share and cumulative share.
  - name: gini_of
    description: 'Internal. An aggregate over `distribution`: the mean absolute difference over twice
      the mean.'
  - name: group_measure
    description: Internal. One `measure` of a select with a row per `grp`, after the `by` columns.
  - name: moments
    description: 'Internal. Per `grp` of a select of (grp, x, y, w), over complete rows: the variance
      of x, and how y goes with it.'
  - name: pair_matrix
    description: Internal. One `measure` of a select over `column_pairs`, with a row for each pair
      of names.
  - name: quantile_of
    description: Internal. An aggregate over `distribution`.
  - name: table_cells
    description: Internal. Every `grp` with every `cell` that the categories in the CTE `counts` can
      form, as `missing` asks.
  - name: weighted_rows
    description: 'Internal. What every statistic reads: `grp`, a struct of the `by` columns; the checked
      weight `w`; a double for each of `numbers`, {alias: column}, with NaN as NULL; and `more`, {alias:
      pieces of SQL}.'
  - name: zone_values
    description: Internal. Rows of `x` and `w` for each of the columns, with `grp` holding `own`,
      the group, and the column's `place`.

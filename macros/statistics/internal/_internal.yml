version: 2

macros:
  - name: weighted_rows
    description: 'Internal. What every statistic reads: `grp`, a struct of the `by` columns; the checked weight `w`;
      a double for each of `numbers`, {alias: column}, with NaN as NULL; and `more`, {alias: pieces of SQL}.'
  - name: column_text
    description: Internal. The parts of a `refuse` problem that name a column and its table, between `before` and
      `after`.
  - name: refuse_bad_argument
    description: Internal. Checks an argument in SQL, so that warehouse functions do too.
  - name: group_struct
    description: Internal. A struct of the `by` columns, which is never empty.
  - name: by_columns
    description: Internal. The `by` columns again, from a `group_struct`.
  - name: by_text
    description: Internal. SQL for a `group_struct` as a message shows it.
  - name: is_parameter
    description: Internal. Whether an argument stands for a warehouse function's parameter, whose value only DuckDB
      will know.
  - name: spliced_select
    description: Internal. A select that has the caller's table or column names in it, also where those are parameters.
  - name: spliced_table
    description: Internal. A table, for spliced_select.
  - name: spliced_names
    description: Internal. A list of columns, for spliced_select.
  - name: spliced_value
    description: Internal. One column or a stand-in, for spliced_select.
  - name: warehouse_functions
    description: 'Internal. The macros that are also installed as DuckDB table functions: the required arguments in
      order, then the optional ones with their defaults.'
  - name: function_signature
    description: Internal. A warehouse function's name and parameters, as `create macro` takes them.
  - name: ensure_functions
    description: Internal. Installs the warehouse functions unless this version's are there.
  - name: distribution
    description: Internal. The distinct values `x` in a select of (grp, x, w), with their weight, share and cumulative
      share.
  - name: quantile_of
    description: Internal. An aggregate over `distribution`.
  - name: gini_of
    description: 'Internal. An aggregate over `distribution`: the mean absolute difference over twice the mean.'
  - name: moments
    description: 'Internal. Per `grp` of a select of (grp, x, y, w), over complete rows: the variance of x, and how
      y goes with it.'
  - name: correlations
    description: Internal. The correlation per `grp` of a select of (grp, x, y, w).
  - name: contingency
    description: Internal. Pearson's contingency coefficient per `grp` of a select of (grp, x, y, w).
  - name: column_name
    description: Internal. SQL for the name at a place, from 1, in the argument `columns`.
  - name: column_values
    description: 'Internal. Rows of `grp`, `w` and `vals`: the columns'' values as a list of `type`, which is ''double''
      or ''varchar''.'
  - name: column_pairs
    description: Internal. Rows of `x`, `y` and `w` for every ordered pair of columns.
  - name: zone_values
    description: Internal. Rows of `x` and `w` for each of the columns, with `grp` holding `own`, the group, and the
      column's `place`.
  - name: group_measure
    description: Internal. One `measure` of a select with a row per `grp`, after the `by` columns.
  - name: pair_matrix
    description: Internal. One `measure` of a select over `column_pairs`, with a row for each pair of names.
  - name: compared_groups
    description: Internal. Joins the CTEs popsmith_original and popsmith_synthetic on `grp`.
  - name: cell_counts
    description: Internal. The weight `w` in each `grp` and `cell`, a struct of the columns' values.
  - name: table_cells
    description: Internal. Every `grp` with every `cell` that the categories in the CTE `counts` can form, as `missing`
      asks.
  - name: category_estimates
    description: Internal. Counts and shares of weighted values, with every category in every group.
  - name: continuous_estimates
    description: Internal. Summaries of weighted values.
  - name: require_replicates_alone
    description: Internal. Refuses the arguments of an estimate that do not go with `replicates`.
  - name: replicated_values
    description: Internal. CTEs with a survey's weighted values in each group of zones and each replicate.
  - name: with_intervals
    description: Internal. Adds standard errors and intervals, from the replicates' estimates.
  - name: without_nan
    description: Internal. SQL for a category that is NULL where the value is NaN.

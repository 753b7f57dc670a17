version: 2

macros:
  - name: fit_measures
    description: The measures of `fit_summary`, but for `chi_wd`, on any table of targets and achieved
      values.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: target
        description: The column of targets.
      - name: achieved
        description: The column of achieved values.
      - name: within
        description: Columns that tell apart the tables whose totals PM and Z refer to, such as zone and
          group. Default, `by`.
      - name: by
        description: Columns whose groups are treated separately.
  - name: cell_fit_measures
    description: Every column, with the cell's `tae`, `pm`, `z`, `zsq`, `rzsq`, `zm` and `zmsq`.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: target
        description: The column of targets.
      - name: achieved
        description: The column of achieved values.
      - name: within
        description: Columns that tell apart the tables whose totals PM and Z refer to, such as zone and
          group.
  - name: weight_distance
    description: The chi-square distance `chi_wd` between two columns of weights.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: weight
        description: The column of new weights.
      - name: initial
        description: The column of initial weights.
      - name: by
        description: Columns whose groups are treated separately.

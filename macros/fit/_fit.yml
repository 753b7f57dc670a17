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
  - name: compare_with_controls
    description: Each control cell with its target, what a population or weighted table achieves,
      and the error.
    arguments:
      - name: relation
        description: Households, or persons if there is no `persons` and a control counts persons,
          with the finest geography level as a column. A relation, or the name of a CTE.
      - name: controls
        description: Control tables, as in the `controls` setting.
      - name: persons
        description: The members of the households.
      - name: household_id
        description: The column that identifies a household.
      - name: weight
        description: The column of weights. Default 1.
      - name: geography
        description: The crosswalk and its levels, as in the `geography` setting.

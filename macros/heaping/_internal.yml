version: 2

macros:
  - name: age_profile
    description: 'Internal. One row per `grp`: `n`, whose element a + 1 is the weight at age a; `top_age`;
      `open_at`, the age that stands for itself and all above; and `last_age`, the last that an index
      may use.'
  - name: corrected_rows
    description: Internal. The plan's rows with the corrected value as `name`, once for each imputation.
  - name: corrected_survey
    description: Internal. The user's table with the heaped column corrected, the reported value kept,
      and derived columns redone.
  - name: corrects_heaping
    description: Internal. Whether the survey is corrected before it is staged.
  - name: five_year_ratio
    description: Internal. SQL for the count at a list of ages, over a fifth of the five-year groups
      centred on them.
  - name: from_corrected_survey
    description: 'Internal. For `from_plan`: runs a staging step on the corrected table in place of
      the user''s own.'
  - name: heap_cells
    description: Internal. `rows` with the cell that each is in, for one imputation.
  - name: heap_moves
    description: Internal. One row per cell on a heap, with its size, its heap's ratio and the step
      that it moves to.
  - name: heaping_by_source
    description: Internal. The indices of the survey, as reported and as corrected, and of each population
      that has the column.
  - name: index_formula
    description: Internal. SQL for an index from a row of age_profile, over the ages `low` to `high`.
  - name: modified_range_end
    description: Internal. SQL for the last age of the modified Whipple index, which takes all ages
      unless the top is coded early.
  - name: plan_correction
    description: Internal. The checked plan for a heaping correction.
  - name: range_end
    description: Internal. SQL for `high`, lowered by whole decades until it and `margin` ages above
      it are all usable.
  - name: ranged_index
    description: Internal. One index per group, with the range of ages used.
  - name: refuse_bad_heap_input
    description: Internal. A `refuse` condition for a correction's key, weight and NULLs.

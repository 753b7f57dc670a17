version: 2

macros:
  - name: age_profile
    description: 'Internal. One row per `grp`: `n`, whose element a + 1 is the weight at age a; `top_age`; `open_at`,
      the age that stands for itself and all above; and `last_age`, the last that an index may use.'
  - name: whipple_formula
    description: Internal. SQL for Whipple's index on a row of age_profile.
  - name: digit_share
    description: Internal. SQL for the share of the ages that end in a digit.
  - name: whipple_modified_formula
    description: Internal. SQL for the modified Whipple index.
  - name: blended_share
    description: Internal. SQL for a digit's share of Myers' blended population.
  - name: myers_formula
    description: Internal. SQL for Myers' index.
  - name: bachi_formula
    description: Internal. SQL for Bachi's index.
  - name: noumbissi_formula
    description: Internal. SQL for Noumbissi's index of one digit.
  - name: spoorenberg_formula
    description: Internal. SQL for Spoorenberg's index.
  - name: five_year_ratio
    description: Internal. SQL for the count at a list of ages, over a fifth of the five-year groups centred on them.
  - name: ranged_index
    description: Internal. One index per group, with the range of ages used.
  - name: range_end
    description: Internal. SQL for `high`, lowered by whole decades until it and `margin` ages above it are all usable.
  - name: modified_range_end
    description: Internal. SQL for the last age of the modified Whipple index, which takes all ages unless the top
      is coded early.
  - name: plan_correction
    description: Internal. The checked plan for a heaping correction.
  - name: corrected_rows
    description: Internal. The plan's rows with the corrected value as `name`, once for each imputation.
  - name: refuse_bad_heap_input
    description: Internal. A `refuse` condition for a correction's key, weight and NULLs.
  - name: heap_cells
    description: Internal. `rows` with the cell that each is in, for one imputation.
  - name: heap_moves
    description: Internal. One row per cell on a heap, with its size, its heap's ratio and the step that it moves
      to.
  - name: heap_cell_keys
    description: Internal. The columns that tell a correction's cells apart.
  - name: heaping_diagnostics
    description: Internal. Warns where corrected values contradict their rows or households.
  - name: range_start
    description: Internal. SQL for `low`, raised by whole decades until it and `margin` ages below it are present.
  - name: modified_range_start
    description: Internal. SQL for the first age of the modified Whipple index.
  - name: age_groups
    description: Internal. A table's age groups, with the first and last age that each label states.

version: 2

macros:
  - name: annealed_households
    description: Internal. The annealed population's households, each with the household that it is
      or copies.
  - name: annealing_pool
    description: Internal. Sorts households into kinds that the controls cannot tell apart, and numbers
      each kind's households at random from 0.
  - name: annealing_solution
    description: 'Internal. One row: how many households of each kind every zone gets, the fit, and
      the warnings.'
  - name: replicated_uniques
    description: Internal. `disclosure_risk`, for a population whose rows each stand for `copies`
      rows.
  - name: anneal_population
    description: Internal. The route's `annealing_pool`, or its `annealing_solution` once `inputs`
      has the pool.
  - name: copied_rows
    description: 'Internal. The population''s households or persons with the kept columns: each survey
      row, unnested once for each copy.'
  - name: count_copies
    description: Internal. One row per survey household that is copied, with the running sums that
      give each copy its ids and ranks by arithmetic.
  - name: expected_cells
    description: Internal. The survey's weighted count of each category in each stratum, beside the
      population's.
  - name: fit_steps
    description: Internal. One row, with a column for each step's fit.
  - name: reuse_cells
    description: Internal. Spares steps a pass over the population.
  - name: route_ctes
    description: Internal. The route's survey, copies and pipeline as CTEs, each followed by a comma.
  - name: runs_simulate
    description: Internal. Without a survey the route's models stay off, so that stg_settings can
      say what is missing.
  - name: shuffled_copy
    description: Internal. SQL for a permutation of the copies 0..n-1, given a `multiplier` that is
      coprime to `n`.
  - name: simulate_diagnostics
    description: Internal. The notes of each step's fit, and the warnings of annealing.
  - name: simulate_inputs
    description: Internal. The route's models by role, in the order in which they are built, as far
      as `last`.
  - name: simulated_disclosure_risk
    description: 'Internal. The disclosure_risk mart: a row for each set of keys, from one pass over
      the population.'
  - name: simulated_fidelity
    description: Internal. The fidelity mart.
  - name: simulated_fit
    description: Internal. The route's rows of `fit_cells`.
  - name: simulated_population
    description: Internal. The route's households or persons, by `level`.
  - name: survey_rows
    description: Internal. The survey's households or persons, with the columns that the route reads.
  - name: zone_cells
    description: Internal. The zones step's counts of one level, beside the population's.
  - name: broken_rules
    description: Internal. Each cell and outcome of `fit_step` that a rule forbids.
  - name: bucket_count
    description: Internal. SQL for how many buckets leave most of them inside a single one of a list's
      intervals.
  - name: bucketed
    description: Internal. A select of intervals, each repeated for the `buckets` of (0, 1) that it
      touches.
  - name: categorical_outcomes
    description: 'Internal. For `fit_step`: each combination of the drawn columns that the survey
      has is an outcome.'
  - name: components_outcomes
    description: 'Internal. For `fit_step`: each way in which a respondent''s total divides is an
      outcome.'
  - name: continuous_outcomes
    description: 'Internal. For `fit_step`: each class of values is an outcome, and so is NULL.'
  - name: coprime_from
    description: 'Internal. SQL for the first number from `start` that shares no factor with `n`:
      multiplying by it shuffles 0..n-1.'
  - name: draw_step
    description: Internal. The rows of `source` with a step's columns, from the interval that each
      row's draw falls in.
  - name: drawn_amount
    description: 'Internal. For `draw_step`: SQL for the value at the position `within` of the class
      that was drawn.'
  - name: fit_pieces
    description: Internal. A fit's intervals of (0, 1), each with its cell's columns and its outcome's.
  - name: fit_step
    description: Internal. One row that holds all that a step's draw needs.
  - name: fit_zones
    description: 'Internal. Like `fit_step`, for zones: the cells are the household sizes of each
      region.'
  - name: household_heads
    description: Internal. The heads among `source`.
  - name: households_of
    description: Internal. One row per household of a user's population, with its size and the checked
      household `columns`.
  - name: is_related
    description: Internal. SQL for whether a relation to the head is one of `labels`, ignoring case
      and padding.
  - name: model_columns
    description: Internal. What the macros that add modelled columns to a population share.
  - name: pipeline_ctes
    description: Internal. The CTEs of a planned pipeline, each followed by a comma.
  - name: pool_in_household
    description: 'Internal. `source` with one value of a column for each household: its sum, its mean
      or a random member''s.'
  - name: spread_draw
    description: Internal. SQL for a row's draw in a step.
  - name: step_cells
    description: Internal. The population's distinct combinations of a step's keys, numbered from
      0, with their sizes.
  - name: step_keys
    description: Internal. The columns that make a step's cells, as key_1, key_2, ..., each followed
      by a comma.
  - name: value_cuts
    description: 'Internal. One row of `cuts`: quantiles of a survey column''s non-zero sizes, for
      `value_class`.'
  - name: with_drawn_class
    description: Internal. The survey in `source` with the classes that a fit drew a column from,
      as their typical values.
  - name: with_head
    description: Internal. `source` with columns of each household's head.
  - name: with_value_class
    description: Internal. `source` with the class of a continuous column, as the survey's typical
      value in that class.
  - name: zone_counts
    description: Internal. The zones step's table, checked and numbered, with each zone's region as
      `regions` spells it.

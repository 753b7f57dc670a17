version: 2

macros:
  - name: count_copies
    description: Internal. One row per survey household that is copied, with the running sums that give each copy
      its ids and ranks by arithmetic.
  - name: copied_rows
    description: 'Internal. The population''s households or persons with the kept columns: each survey row, unnested
      once for each copy.'
  - name: coprime_from
    description: 'Internal. SQL for the first number from `start` that shares no factor with `n`: multiplying by it
      shuffles 0..n-1.'
  - name: shuffled_copy
    description: Internal. SQL for a permutation of the copies 0..n-1, given a `multiplier` that is coprime to `n`.
  - name: simulated_population
    description: Internal. The route's households or persons, by `level`.
  - name: route_ctes
    description: Internal. The route's survey, copies and pipeline as CTEs, each followed by a comma.
  - name: survey_rows
    description: Internal. The survey's households or persons, with the columns that the route reads.
  - name: pipeline_ctes
    description: Internal. The CTEs of a planned pipeline, each followed by a comma.
  - name: fit_step
    description: Internal. One row that holds all that a step's draw needs.
  - name: broken_rules
    description: Internal. Each cell and outcome of `fit_step` that a rule forbids.
  - name: step_cells
    description: Internal. The population's distinct combinations of a step's keys, numbered from 0, with their sizes.
  - name: step_keys
    description: Internal. The columns that make a step's cells, as key_1, key_2, ..., each followed by a comma.
  - name: fit_pieces
    description: Internal. A fit's intervals of (0, 1), each with its cell's columns and its outcome's.
  - name: bucket_count
    description: Internal. SQL for how many buckets leave most of them inside a single one of a list's intervals.
  - name: categorical_outcomes
    description: 'Internal. For `fit_step`: each combination of the drawn columns that the survey has is an outcome.'
  - name: continuous_outcomes
    description: 'Internal. For `fit_step`: each class of values is an outcome, and so is NULL.'
  - name: components_outcomes
    description: 'Internal. For `fit_step`: each way in which a respondent''s total divides is an outcome.'
  - name: draw_step
    description: Internal. The rows of `source` with a step's columns, from the interval that each row's draw falls
      in.
  - name: spread_draw
    description: Internal. SQL for a row's draw in a step.
  - name: bucketed
    description: Internal. A select of intervals, each repeated for the `buckets` of (0, 1) that it touches.
  - name: drawn_amount
    description: 'Internal. For `draw_step`: SQL for the value at the position `within` of the class that was drawn.'
  - name: fit_zones
    description: 'Internal. Like `fit_step`, for zones: the cells are the household sizes of each region.'
  - name: zone_counts
    description: Internal. The zones step's table, checked and numbered, with each zone's region as `regions` spells
      it.
  - name: household_heads
    description: Internal. The heads among `source`.
  - name: with_head
    description: Internal. `source` with columns of each household's head.
  - name: is_related
    description: Internal. SQL for whether a relation to the head is one of `labels`, ignoring case and padding.
  - name: pool_in_household
    description: 'Internal. `source` with one value of a column for each household: its sum, its mean or a random
      member''s.'
  - name: households_of
    description: Internal. One row per household of a user's population, with its size and the checked household `columns`.
  - name: with_value_class
    description: Internal. `source` with the class of a continuous column, as the survey's typical value in that class.
  - name: with_drawn_class
    description: Internal. The survey in `source` with the classes that a fit drew a column from, as their typical
      values.
  - name: value_cuts
    description: 'Internal. One row of `cuts`: quantiles of a survey column''s non-zero sizes, for `value_class`.'
  - name: model_columns
    description: Internal. What the macros that add modelled columns to a population share.
  - name: annealing_pool
    description: Internal. Sorts households into kinds that the controls cannot tell apart, and numbers each kind's
      households at random from 0.
  - name: annealed_households
    description: Internal. The annealed population's households, each with the household that it is or copies.
  - name: annealing_solution
    description: 'Internal. One row: how many households of each kind every zone gets, the fit, and the warnings.'
  - name: replicated_uniques
    description: Internal. `disclosure_risk`, for a population whose rows each stand for `copies` rows.

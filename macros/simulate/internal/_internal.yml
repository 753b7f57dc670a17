version: 2

macros:
  - name: annealing_pool
    description: Internal. Sorts households into kinds that the controls cannot tell apart, and numbers each kind's
      households at random from 0. The solver then sees one household of each kind.
  - name: annealed_households
    description: Internal. The annealed population's households, each with the household that it is or copies.
  - name: annealing_solution
    description: 'Internal. One row: how many households of each kind every zone gets, the fit, and the warnings.'
  - name: copied_rows
    description: 'Internal. The population''s households or persons: each survey row once for each copy, with what was
      drawn for it.'
  - name: coprime_from
    description: 'Internal. SQL for the first number from `start` that shares no factor with `n`: multiplying by it
      shuffles 0..n-1. For n below 2^32, any 40 numbers in a row include one (Jacobsthal''s function).'
  - name: count_copies
    description: Internal. One row per survey household that is copied, with the running sums that give each copy its
      ids by arithmetic.
  - name: simulation_diagnostics
    description: Internal. The route's rows of `diagnostics`.
  - name: drawn_rows
    description: Internal. One row per drawn household or person, with a code or an amount for each step, and one row
      with the `summary`.
  - name: column_labels
    description: 'Internal. For a select list: the `labels` and `types` of some of a plan''s columns.'
  - name: draw_summaries
    description: 'Internal. One row of `summaries`: for each part of some draws, a list with each step''s warnings and
      tables.'
  - name: drawn_values
    description: 'Internal. For a select list over `draws` and its `drawn_joins`: the drawn columns of some levels,
      each followed by a comma.'
  - name: drawn_joins
    description: 'Internal. Joins `draws` to what its codes stand for: a respondent''s answers, a class, or a donor''s
      shares.'
  - name: fit_zones
    description: 'Internal. One row: for each household size and region, the interval of (0, 1) that leads to each zone.'
  - name: with_zone
    description: Internal. `source` with the zone that each row's draw leads to.
  - name: zone_counts
    description: Internal. The zones step's table, checked and numbered, with each zone's region as `regions` spells
      it.
  - name: role_of
    description: 'Internal. SQL for a member''s role: 0 for a head, 1 for a direct relative, and 2 for anyone else.'
  - name: refuse_bad_heads
    description: Internal. A condition that stops on labels of heads that `source` lacks, and on households without
      one head.
  - name: is_related
    description: Internal. SQL for whether a relation to the head is one of `labels`.
  - name: households_of
    description: Internal. One row per household of a user's population, with its size and the checked household `columns`.
  - name: model_columns
    description: Internal. What the macros that add modelled columns to a population share.
  - name: numbered_members
    description: Internal. The persons of `source`, numbered by household and then by `order`.
  - name: simulated_population
    description: Internal. The route's households or persons, by `level`.
  - name: simulation_inputs
    description: Internal. The models that the population is made from.
  - name: staged_survey
    description: Internal. The models that hold the survey.
  - name: route_ctes
    description: Internal. CTEs, each followed by a comma, up to `popsmith_household_rows` and `popsmith_person_rows`.
  - name: respondents
    description: Internal. The survey's persons, numbered, with a row too for each household that has none.
  - name: measure_sides
    description: Internal. What `function` measures on the rows of a population and a survey.
  - name: compared_respondents
    description: 'Internal. For `measure_sides`: the survey''s persons, or without any its households.'
  - name: sampled_population
    description: 'Internal. For `measure_sides`: whole households with about `fidelity_rows` of the simulated population''s
      rows.'
  - name: disclosure_measures
    description: Internal. The rows of `disclosure_risk`.

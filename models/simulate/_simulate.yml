version: 2

models:
  - name: simulate_copies
    description: One row per survey household that the population copies.
    columns:
      - {name: _popsmith_household, description: The survey household's number.}
      - {name: _popsmith_persons, description: Its size.}
      - {name: _popsmith_copies, description: How often it is copied.}
      - {name: _popsmith_households_before, description: Households with lower ids than its copies.}
      - {name: _popsmith_persons_before, description: Persons with lower ids than its copies' members.}
      - {name: _popsmith_ranks_before, description: Households before its copies in the order of the kept columns.}
      - {name: _popsmith_alike, description: Households of its size in its region.}
      - {name: _popsmith_alike_before, description: Those of them before its copies.}
  - name: simulate_fits
    description: One row. Each step has a column `popsmith_fit_<n>` with its warnings and, for each
      predictor cell, the interval of (0, 1) that leads to each outcome.
    columns:
      - {name: steps, description: The number of steps.}
  - name: simulate_pool
    description: The households before annealing, sorted into kinds that the controls cannot tell apart.
    columns:
      - {name: household, description: The household's id before annealing.}
      - {name: representative, description: The first household of its kind.}
      - {name: position, description: "Its place in its kind, at random, from 0."}
  - name: simulate_annealed
    description: One row with the result of annealing.
    columns:
      - {name: placements, description: How many households of each kind each zone gets.}
      - {name: cells, description: Each control cell's target and what was achieved.}
      - {name: used, description: "How much of each group of controls reached `cells`, for `input_audit`."}
      - {name: warnings, description: Rows for `diagnostics`.}
  - name: simulate_cells
    description: The simulated population's rows of `fit_cells`.
    columns:
      - {name: geography, description: The level of `zone`.}
      - {name: zone, description: The stratum or zone.}
      - {name: control_group, description: "A group of controls, `survey <column>` or `zone <level>s`."}
      - {name: control, description: The control or category.}
      - {name: level, description: Whether it counts households or persons.}
      - {name: is_hard, description: Whether it has to be met exactly.}
      - {name: target, description: "The target, or the count that the survey's weights lead one to expect."}
      - {name: achieved, description: The population's count.}
      - {name: achieved_real, description: "With annealing, the count before rounding to whole households."}

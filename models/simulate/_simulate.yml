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
      - {name: _popsmith_alike, description: Households of its size in its region.}
      - {name: _popsmith_alike_before, description: Those of them before its copies.}
  - name: simulate_draws
    description: One row per household and person that has simulated columns, with a code or an amount for
      each step, and rows with the steps' warnings.
    columns:
      - {name: _popsmith_is_person, description: "False for a household, and NULL for a summary."}
      - {name: _popsmith_summary, description: "Each step's warnings and tables, as JSON."}
  - name: simulate_fits
    description: One row with the steps' warnings and tables, and with `zones` the fit of households to them.
    columns:
      - {name: summaries, description: "For each part of the population, a list with an entry for each step."}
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

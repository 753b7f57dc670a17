version: 2

models:
  - name: fit_cells
    description: Every target beside what each population achieves.
    config:
      contract: {enforced: true}
    columns:
      - {name: population, data_type: varchar, description: The route that made the population.}
      - {name: geography, data_type: varchar, description: "The control's geography level, or `all`."}
      - {name: zone, data_type: varchar, description: "The zone's code, or `all`."}
      - {name: control_group, data_type: varchar, description: The group of controls.}
      - {name: control, data_type: varchar, description: The control.}
      - {name: level, data_type: varchar, description: "`household` or `person`, whichever the control counts."}
      - {name: is_hard, data_type: boolean, description: Whether the target is a hard total.}
      - {name: target, data_type: double, description: The target.}
      - {name: achieved, data_type: double, description: The population's value. NULL if only real weights were made.}
      - {name: achieved_real, data_type: double, description: The real weights' value.}
      - {name: error, data_type: double, description: "`achieved` less `target`."}
      - {name: absolute_error, data_type: double, description: The error without its sign.}
      - {name: relative_error, data_type: double, description: The error over the target. NULL for a target of 0.}
      - {name: z, data_type: double, description: The Z-score of the cell's share of its group in its zone.}
      - {name: zm, data_type: double, description: "The modified Z-score, which takes both shares of the targets' total."}
      - {name: z_real, data_type: double, description: "`z` for the real weights."}
      - {name: zm_real, data_type: double, description: "`zm` for the real weights."}
      - {name: standard_error, data_type: double, description: "The target's, as stated or as `penalised` assumes it."}
      - {name: within_margin, data_type: boolean, description: Whether the miss is at most 1.645 standard errors.}

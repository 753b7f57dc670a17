version: 2

models:
  - name: validation
    description: For each group under `reweight.validate`, how near real weights that were fitted without it come to
      its targets.
    config:
      contract: {enforced: true}
    columns:
      - {name: control_group, data_type: varchar, description: The group that was left out.}
      - {name: geography, data_type: varchar, description: "The level of its zones, or `all`."}
      - {name: cells, data_type: bigint, description: Its cells at that level.}
      - {name: total, data_type: double, description: Their summed absolute targets.}
      - {name: tae_left_out, data_type: double, description: Their total absolute error when the group is left out.}
      - {name: tae_scaled_survey, data_type: double, description: The same for the survey scaled to each zone's size.}
      - {name: tae_fitted, data_type: double, description: The same when the group is fitted.}
      - {name: improvement, data_type: double, description: The share of the scaled survey's error that the other controls remove.}

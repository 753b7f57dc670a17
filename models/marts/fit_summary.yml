version: 2

models:
  - name: fit_summary
    description: Measures of fit over sets of the rows of `fit_cells`. `scope` says which set.
    config:
      contract: {enforced: true}
    columns:
      - {name: population, data_type: varchar, description: The route that made the population.}
      - {name: weights, data_type: varchar, description: "`integer` for the population itself, `real` for its real weights."}
      - {name: scope, data_type: varchar, description: "`overall`, `group`, `control`, `zone` or `zone_group`."}
      - {name: geography, data_type: varchar, description: The geography level. NULL in the overall rows.}
      - {name: zone, data_type: varchar, description: "The zone, in the scopes `zone` and `zone_group`."}
      - {name: control_group, data_type: varchar, description: "The group, in the scopes `group`, `control` and `zone_group`."}
      - {name: control, data_type: varchar, description: "The control, in the scope `control`."}
      - {name: cells, data_type: bigint, description: The number of cells.}
      - {name: tae, data_type: double, description: Total absolute error.}
      - {name: mae, data_type: double, description: Mean absolute error.}
      - {name: pm, data_type: double, description: "Proportion misclassified: TAE over twice the total of the cells' tables."}
      - {name: mpm, data_type: double, description: PM over the number of cells.}
      - {name: z, data_type: double, description: "The Z-score, where there is one cell."}
      - {name: zsq, data_type: double, description: The sum of squared Z-scores.}
      - {name: rzsq, data_type: double, description: "`zsq` over its critical value at 5%. Above 1, the fit is poor."}
      - {name: zm, data_type: double, description: "The modified Z-score, where there is one cell."}
      - {name: zmsq, data_type: double, description: The sum of squared modified Z-scores.}
      - {name: rmse, data_type: double, description: Root mean squared error.}
      - {name: rsd, data_type: double, description: "The errors' standard deviation about 0, as a percentage of MAE."}
      - {name: r, data_type: double, description: The correlation of targets and achieved values.}
      - {name: rsq, data_type: double, description: The square of r.}
      - {name: slope, data_type: double, description: The slope of achieved values regressed on targets.}
      - {name: chi_wd, data_type: double, description: "Chi-square distance from the initial weights, in the scopes `overall` and `zone`."}

version: 2

macros:
  - name: reweight
    description: Weights that fit a survey to controls, per zone, with the columns of `reweighted_weights`.
      Every other option of the `reweight` block is a keyword argument.
    arguments:
      - name: relation
        description: 'The survey: households, or persons if there is no `persons` and a control counts
          persons. A relation, or the name of a CTE.'
      - name: controls
        description: Control tables, as in the `controls` setting.
      - name: persons
        description: The members of the households.
      - name: household_id
        description: The column that identifies a survey household.
      - name: person_id
        description: The column that identifies a person within a household.
      - name: weight
        description: The column of survey weights. Default 1.
      - name: strata
        description: The survey column that is also a geography level.
      - name: seed
        description: Seeds the rounding.
  - name: integerise
    description: 'Adds `integer_weight`: each weight rounded up or down, keeping totals.'
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: weight
        description: The column of real weights.
      - name: key
        description: A column that is unique within each `by` group.
      - name: by
        description: Columns whose groups are rounded separately, each keeping its total.
      - name: margins
        description: Categorical columns whose totals are kept too, the first most closely.
      - name: method
        description: '`unbiased` or `deterministic`.'
      - name: seed
        description: Seeds unbiased rounding.
  - name: expand_households
    description: Copies each survey household as often as its whole weight says, with a new `household_id`.
    arguments:
      - name: relation
        description: The survey households. A relation, or the name of a CTE.
      - name: weights
        description: Rows of `source_household_id`, the `by` columns and the weight.
      - name: household_id
        description: The column that identifies a survey household.
      - name: by
        description: Columns of `weights` to carry over, such as zones.
      - name: weight
        description: The column of whole weights.
      - name: max_persons
        description: More rows than this are refused.
  - name: expand_persons
    description: The members of expanded households, with a new `person_id`.
    arguments:
      - name: relation
        description: The survey persons. A relation, or the name of a CTE.
      - name: households
        description: The result of `expand_households`.
      - name: household_id
        description: The column that identifies a survey household.
      - name: person_id
        description: The column that identifies a person within a household.
      - name: by
        description: Columns of `households` to carry over.
  - name: calibrate
    description: Every column, with `g_weight`, `final_weight`, `converged`, `iterations` and `worst_cell`.
      `geography` and the options of the `reweight` block's iterating methods are keyword arguments.
    arguments:
      - name: relation
        description: Households, or persons if there is no `persons` and a control counts persons. With
          zones, the finest level is a column. A relation, or the name of a CTE.
      - name: controls
        description: Control tables, as in the `controls` setting.
      - name: weight
        description: The column of design weights. Default 1.
      - name: method
        description: '`raking`, `linear`, `truncated`, `logit`, `ipu`, `ipu2`, `optimal` or `penalised`.'
      - name: persons
        description: The members of the households.
      - name: household_id
        description: The column that identifies a household. Its members get one weight.
  - name: ipf
    description: A joint table fitted to margins, with `fitted`, `converged`, `iterations` and
      `worst_cell`. The options of `calibrate` are keyword arguments.
    arguments:
      - name: margins
        description: Long control tables, each with `table`, `by`, `count` and perhaps `zone`.
      - name: seed_table
        description: The cells to fit, with every variable of the margins as a column. Default, all
          combinations of the margins' labels. A relation, or the name of a CTE.
      - name: weight
        description: The column of `seed_table` that holds the starting values. Default 1.
  - name: indicator_columns
    description: Every column, and a column of 0 and 1 named `variable.category` for each category.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: columns
        description: The categorical columns, or each column with a list of its categories, which a CTE
          needs. A NULL has 0 in all of its indicators.
  - name: merge_zones
    description: An earlier run's mart, with the zones of the latest build in place of its own.
    arguments:
      - name: mart
        description: '`reweighted_households`, `reweighted_persons`, `reweighted_weights` or `reweighted_diversity`.'
      - name: run
        description: The earlier run, as `from_run` takes it.
      - name: into
        description: Instead of `run`, a relation or CTE with the earlier rows, such as an earlier merge.

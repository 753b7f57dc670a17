version: 2

macros:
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
        description: '`raking`, `linear`, `truncated`, `logit`, `ipu`, `ipu2` or `optimal`.'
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

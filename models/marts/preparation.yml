version: 2

models:
  - name: prepared_sample
    description: The kept rows of the census sample after every rule, with its own columns and those that the rules add.
  - name: preparation_audit
    description: How many rows each rule changed in each column.
    config:
      contract: {enforced: true}
    columns:
      - {name: step, data_type: varchar, description: "The step's name or kind; `keep` and `blank` come first."}
      - {name: rule, data_type: varchar, description: The rule within the step.}
      - {name: column_name, data_type: varchar, description: "The column. NULL under `keep`."}
      - {name: rows_changed, data_type: bigint, description: "Rows changed, left out, or found not applicable."}
      - {name: position, data_type: bigint, description: The order in which the rules ran.}
  - name: preparation_attributes
    description: Each attribute's levels and blanks, for the person and for each role.
    config:
      contract: {enforced: true}
    columns:
      - {name: attribute, data_type: varchar, description: The person's column.}
      - {name: role, data_type: varchar, description: "`person`, or one of `roles`."}
      - {name: column_name, data_type: varchar, description: The column of that role.}
      - {name: levels, data_type: bigint, description: Its number of distinct values.}
      - {name: not_applicable, data_type: bigint, description: Rows where it does not apply.}
      - {name: missing, data_type: bigint, description: "Rows where it applies and was blank, whether since filled or not."}
      - {name: percent_not_applicable, data_type: double, description: "`not_applicable` as a percentage of the kept rows."}
      - {name: percent_missing, data_type: double, description: "`missing` as a percentage of the kept rows."}
  - name: preparation_crosstabs
    description: The tables of the `tabulate` steps, each as the sample was at its step.
    config:
      contract: {enforced: true}
    columns:
      - {name: crosstab, data_type: varchar, description: The table's name.}
      - {name: row_value, data_type: varchar, description: "The value of its `rows`."}
      - {name: column_value, data_type: varchar, description: "The value of its `columns`."}
      - {name: records, data_type: bigint, description: The number of records.}

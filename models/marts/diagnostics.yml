version: 2

models:
  - name: diagnostics
    description: One row per warning. `dbt build` prints the largest of each kind.
    config:
      contract:
        enforced: true
    columns:
      - name: step
        data_type: varchar
        description: The route or stage that raised it.
      - name: code
        data_type: varchar
        description: The kind of warning.
      - name: table_name
        data_type: varchar
        description: The user's table, if it concerns one.
      - name: column_name
        data_type: varchar
        description: The column there.
      - name: geography
        data_type: varchar
        description: The level of `zone`.
      - name: zone
        data_type: varchar
        description: The zone, if it concerns one.
      - name: control_group
        data_type: varchar
        description: The group of controls, if it concerns one.
      - name: amount
        data_type: double
        description: How many rows, or how large a difference.
      - name: message
        data_type: varchar
        description: The warning in words.

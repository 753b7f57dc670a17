version: 2

models:
  - name: input_audit
    description: For each input table, what it holds, what was used, and what was left out and why.
    config:
      contract: {enforced: true}
    columns:
      - name: step
        data_type: varchar
        description: The part of the build that reads the table.
      - name: setting
        data_type: varchar
        description: The setting that names it.
      - name: table_name
        data_type: varchar
        description: The table, as the setting names it.
      - name: column_name
        data_type: varchar
        description: The columns that the totals add up, or NULL where only rows are counted.
      - name: rows_read
        data_type: bigint
        description: The table's rows.
      - name: total_read
        data_type: double
        description: Their total.
      - name: rows_used
        data_type: bigint
        description: The rows that the step used.
      - name: total_used
        data_type: double
        description: Their total.
      - name: rows_left_out
        data_type: bigint
        description: The rows that a stated reason leaves out.
      - name: total_left_out
        data_type: double
        description: Their total.
      - name: reasons
        data_type: varchar
        description: Those reasons, each with its number of rows.
      - name: rows_unexplained
        data_type: bigint
        description: Rows that are neither used nor left out for a reason. Negative if too many were used.
      - name: total_unexplained
        data_type: double
        description: The same for the total.
      - name: is_traced
        data_type: boolean
        description: Whether what was used is counted in the step's own tables. Otherwise it is all that was not left out.

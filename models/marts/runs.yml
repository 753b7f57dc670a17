version: 2

models:
  - name: runs
    description: One row per build of the population.
    config:
      contract:
        enforced: true
    columns:
      - name: run_id
        data_type: integer
        description: Counts from 1.
      - name: label
        data_type: varchar
        description: From the var `popsmith_label`, or `label_run`.
      - name: status
        data_type: varchar
        description: '`running`, `passed`, `failed`, `untested`, `incomplete` or `interrupted`.'
      - name: reason
        data_type: varchar
        description: Why it did not pass.
      - name: is_published
        data_type: boolean
        description: Whether its scenario's published schema shows this run.
      - name: is_pruned
        data_type: boolean
        description: Whether its tables were given up.
      - name: started_at
        data_type: timestamp
        description: In UTC.
      - name: finished_at
        data_type: timestamp
        description: In UTC.
      - name: invocation_id
        data_type: varchar
        description: dbt's id of the command.
      - name: seed
        data_type: bigint
        description: The seed.
      - name: settings
        data_type: json
        description: The settings, with defaults once they passed the checks.
      - name: package_version
        data_type: varchar
        description: popsmith's version.
      - name: duckdb_version
        data_type: varchar
        description: DuckDB's version.
      - name: dbt_version
        data_type: varchar
        description: dbt's version.
      - name: inputs
        data_type: struct(name varchar, fingerprint varchar, row_count bigint)[]
        description: The tables it read.
      - name: outputs
        data_type: struct(name varchar, fingerprint varchar, row_count bigint, stored_as varchar)[]
        description: The marts it kept, and their tables in the store.
      - name: fit
        data_type: struct(population varchar, cells bigint, tae double, tae_real double)[]
        description: The total absolute error of each population, for whole and for real weights.
      - name: scenario
        data_type: varchar
        description: From the var `popsmith_scenario`; NULL for the base settings.

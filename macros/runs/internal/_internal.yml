version: 2

macros:
  - name: store
    description: Internal. Where runs are kept, as SQL names.
  - name: stored_format
    description: Internal. The format version of this warehouse's store, or none if it has no store yet.
  - name: require_store
    description: Internal. The store, if this version of the package can use it.
  - name: create_store
    description: Internal. SQL that creates the store.
  - name: fetch
    description: Internal. A query's rows as plain dicts, lists and numbers, which dbt's own result tables are not.
  - name: atomically
    description: Internal. Runs statements in one transaction.
  - name: print_rows
    description: Internal. Prints a query whose values are text as aligned columns.
  - name: tracked_models
    description: Internal. The enabled models whose builds are logged, by unique id.
  - name: gating_nodes
    description: Internal. The tracked models, and the error-level data tests that read one.
  - name: node_relation
    description: Internal. A model's relation, from its node.
  - name: settings_digest
    description: Internal. A digest of all that a build's settings depend on.
  - name: run_names
    description: 'Internal. A select of (name, run_id): every way to name a run.'
  - name: find_run
    description: Internal. A run's row, by id, label, 'latest' or 'published'.
  - name: previous_run
    description: 'Internal. The good run before the latest build: the published one if it is earlier, else the newest
      that passed.'
  - name: current_run
    description: Internal. SQL for the id of the run that this dbt invocation opened.
  - name: latest_builds
    description: Internal. Each model's latest row of the build log.
  - name: check_label
    description: Internal. A run's label as text, if it is allowed.
  - name: start_run
    description: 'Internal. The on-run-start hook: opens the store, closes any run that was killed, and opens a new
      one.'
  - name: finish_run
    description: 'Internal. The on-run-end hook: logs the tests, and publishes the run if its models belong together
      and every error-level test has passed on them, in this invocation or an earlier one.'
  - name: close_run
    description: Internal. Records the verdict and, for a run that passed, publishes it in the same transaction.
  - name: record_run
    description: Internal. SQL that completes a run's row.
  - name: publish_views
    description: Internal. SQL that points the published schema at one run.
  - name: define_from_run
    description: Internal. SQL for the warehouse's own from_run. query_table takes only constants, so the look-up
      is written into it.
  - name: drop_retired_marts
    description: Internal. SQL that drops the plain names of marts whose route was switched off.
  - name: drop_unused_tables
    description: Internal. SQL that drops the stored tables that nothing needs.
  - name: fingerprint
    description: 'Internal. One row: `fingerprint`, which depends on the columns and values but not on row order,
      and `row_count`.'
  - name: input_fingerprints
    description: Internal. SQL for a list with the name, fingerprint and row count of each table that a plan reads.
  - name: materialization_popsmith_work_duckdb
    description: Internal. A table that each build replaces.
  - name: materialization_popsmith_mart_duckdb
    description: Internal. A table that is kept per run.
  - name: materialization_popsmith_view_duckdb
    description: Internal. A view, replaced in one statement.
  - name: begin_model
    description: Internal. What the materializations do first.
  - name: end_model
    description: Internal. What the materializations do last.
  - name: check_contract
    description: Internal. A statement that fails unless `relation` has the columns of the model's contract, if it
      has one.
  - name: configured_checks
    description: Internal. Runs `test(relation, **options)` for each entry of a list under `checks`, with the offenders
      as JSON.
  - name: close_to_survey
    description: Internal. distribution_close_to, with the weighted survey as the reference.
  - name: cells_of
    description: 'Internal. For a test: the model''s rows if they are cells already, else its cells for the given
      controls.'
  - name: distribution_gaps
    description: Internal. Each value's share in `model` and in `reference`, with the distance between the two distributions
      within its `by` group.

version: 2

macros:
  - name: store
    description: Internal. Where runs are kept, as SQL names.
  - name: stored_format
    description: Internal. The format version of this warehouse's store, or none if it has no store yet.
  - name: require_store
    description: Internal. The store, migrated if it is older, if this version of the package can use it.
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
  - name: node_relation
    description: Internal. A model's relation, from its node.
  - name: settings_digest
    description: Internal. A digest of all that a build's settings depend on.
  - name: run_names
    description: 'Internal. A select of (name, run_id): every way to name a run.'
  - name: find_run
    description: Internal. A run's row, by id, label, scenario, 'latest' or 'published'.
  - name: previous_run
    description: 'Internal. The scenario''s good run before the latest build: the published one if it is earlier, else the newest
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
    description: 'Internal. The on-run-end hook: settles the run, and deletes the converted copies of files.'
  - name: close_run
    description: Internal. Records the verdict, and publishes a run that passed.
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
  - name: build_model
    description: Internal. Builds the present model as its storage asks.
  - name: adopt_model
    description: Internal. A post-hook that keeps a model which dbt's `table` or `view` has built.
  - name: leave_model
    description: Internal. A dry run computes nothing.
  - name: portable_view
    description: Internal. SQL that makes the present model a view, which names the store without its database.
  - name: stored_table
    description: Internal. The table in which this run keeps the present mart.
  - name: keep_mart
    description: Internal. SQL that points the present mart at `written`.
  - name: log_build
    description: Internal. SQL that logs the present model's build.
  - name: settle_run
    description: Internal. Logs what the gate makes of this command's `statuses`, and publishes the newest run if it
      allows.
  - name: inputs_changed
    description: Internal. Whether the tables that stg_plan read differ from what they were then.
  - name: write_logs
    description: Internal. SQL that stores the gate's state after a command.
  - name: follow_verdict
    description: Internal. Says what became of the run.
  - name: storage
    description: Internal. How popsmith keeps a node - 'work', 'mart', 'view', or none if it does not.
  - name: gate_nodes
    description: Internal. The project's graph as the gate reads it, given the tracked `models`.
  - name: partial_flag
    description: Internal. The flag with which this command reads less than the whole of this warehouse's data, or
      none.
  - name: in_scenario
    description: Internal. A condition on the run log.
  - name: run_outputs
    description: Internal. A select of each run's marts.
  - name: find_output
    description: Internal. One of a run's marts, by its alias or its name in dbt, or none.
  - name: is_reserved_name
    description: Internal. Whether a text names runs already, and so cannot be a label.
  - name: published_name
    description: Internal. The name of the schema that shows a scenario's published run.
  - name: published_run_view
    description: Internal. SQL for the view `run` of a scenario's published schema.
  - name: constants
    description: Internal. SQL for a long list of texts.
  - name: require_usable_config
    description: Internal. Stops if the project configures some of popsmith's `nodes` in a way that cannot work.
  - name: require_usable_settings
    description: Internal. Stops if the scenarios are unusable, or the settings still hold an env_var() call.
  - name: store_is_current
    description: Internal. Whether the store can be read as it is.
  - name: migrate_from_format_1
    description: Internal. SQL that brings a store from format 1 to format 2.
  - name: marts_of
    description: Internal. All of a run's marts.

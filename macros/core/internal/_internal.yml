version: 2

macros:
  - name: as_list
    description: Internal. A list from a list, one name or none.
  - name: identifiers
    description: Internal. Quoted columns, each followed by a comma, so that an empty list leaves valid SQL.
  - name: user_columns
    description: Internal. A select list of every column but the package's own.
  - name: pack
    description: 'Internal. A whole relation as one list of structs: an argument of a table function.'
  - name: exact_sum
    description: Internal. A sum to nine decimals that is the same in any row order, which a sum of doubles is not.
  - name: precise_sum
    description: Internal. Like exact_sum, but to 28 decimals and up to 1e38, for terms of unknown scale.
  - name: settings
    description: Internal. This command's settings, unchecked.
  - name: setting
    description: Internal. One value of the unchecked settings, by path, or none.
  - name: has_setting
    description: Internal. Whether the unchecked settings have a value at a path.
  - name: ref_with
    description: Internal. One of the package's models that exists only with a setting, or else none.
  - name: runs_reweight
    description: Internal. Whether the reweight route's models exist.
  - name: draws_households
    description: Internal. Whether the reweight route makes a population, or stops at real weights.
  - name: runs_simulate
    description: Internal. Without a survey the route's models stay off, so that stg_settings can say what is missing.
  - name: corrects_heaping
    description: Internal. Whether the survey is corrected before it is staged.
  - name: population_cells
    description: Internal. The model that holds each running route's targets and achieved values, by population name.
  - name: ask_python
    description: Internal. Runs a function of the Python package while the macro renders, and stops with its message
      if it refuses.
  - name: require_plugin
    description: Internal. Stops with a plain error if the plugin is missing, or has another version.
  - name: can_read
    description: Internal. False for popsmith's own nodes in a dry run, and where dbt compiles before a table is built.
  - name: placeholder
    description: Internal. Stands in for SQL whose inputs are not built yet.
  - name: plan_for
    description: Internal. The checked plan for some settings, or none while it cannot be made.
  - name: stored_plan
    description: Internal. The plan that a model stored, or none while it cannot be read.
  - name: refuse
    description: 'Internal. A condition that is true when `offenders` has no rows, and otherwise stops the query with
      "<problem>: <up to five values>. <fix>".'
  - name: before_unnest
    description: Internal. The rows of a small table, all distinct, that are about to be unnested into a population.
  - name: diagnostic
    description: Internal. The select list of a row of the diagnostics mart.
  - name: sentence
    description: Internal. SQL for a message.
  - name: number_text
    description: 'Internal. SQL for a number as a message shows it: 12, not 12.0.'
  - name: zone_text
    description: Internal. SQL for how a message names the row's `geography` and `zone`.
  - name: print_diagnostics
    description: Internal. Prints the largest few warnings of each kind.
  - name: udf_rows
    description: Internal. The rows of a table UDF's answer, or its refusal as an error.
  - name: generate_alias_name
    description: Internal. Prefixes popsmith's internal models where they share a schema with the project's own.
  - name: is_up_to_date
    description: Internal. Whether one of the package's models was last built with the present settings.
  - name: plugin_fault
    description: Internal. Why the plugin cannot be used, or none if it can.
  - name: written_settings
    description: Internal. The `popsmith` var as written.
  - name: scenario
    description: Internal. The name of this command's scenario, or none for the base settings.
  - name: scenario_settings
    description: Internal. The var with the scenario's overrides in place of `scenarios`.
  - name: overridden
    description: Internal. Some settings with a scenario's overrides.
  - name: resolved
    description: Internal. Settings with each env_var() filled in, and YAML's dates as text.
  - name: with_environment
    description: Internal. A text with each env_var() call that has a value filled in.
  - name: written_setting
    description: Internal. One value of the scenario's settings as it was written, by path, or none.
  - name: require_given
    description: Internal. Stops, with its name, if a required argument was left out.
  - name: opaque
    description: Internal. SQL for a value about which the optimiser knows nothing, so that it drops no check.

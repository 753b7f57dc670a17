version: 2

macros:
  - name: as_list
    description: Internal. A list from a list, one name or none.
  - name: ask_python
    description: Internal. Runs a function of popsmith.planning or popsmith.settings while the macro
      renders, and stops with its message if it refuses.
  - name: before_unnest
    description: Internal. The rows of a small table, all distinct, that are about to be unnested
      into a population.
  - name: can_read
    description: Internal. False only where dbt compiles without building and a table has not been
      built.
  - name: check_options
    description: Internal. A macro's options, checked against a `module:Class` of popsmith.settings,
      with defaults.
  - name: exact_sum
    description: Internal. A sum to nine decimals that is the same in any row order, which a sum of
      doubles is not.
  - name: from_plan
    description: Internal. Renders `step(plan, ...)` with the plan that stg_plan stored, or the model
      named as `stored_in`.
  - name: has_setting
    description: Internal. Whether the unchecked settings have a value at a path.
  - name: identifiers
    description: Internal. Quoted columns, each followed by a comma, so that an empty list leaves
      valid SQL.
  - name: locate
    description: 'Internal. Where a table named in the settings is: a file, `source.table`, `package:model`
      or a model.'
  - name: locate_input
    description: 'Internal. Where a macro''s own input is: a relation, or the name of a CTE.'
  - name: locate_tables
    description: Internal. Finds every table that the settings name, and adds its location to `tables`.
  - name: match_labels
    description: 'Internal. A select of (given, known): each distinct value of `given`, as text, with
      the value of `known` that it means.'
  - name: pack
    description: 'Internal. A whole relation as one list of structs: an argument of a table function.'
  - name: placeholder
    description: Internal. Stands in for SQL whose inputs are not built yet.
  - name: plan_for
    description: Internal. The checked plan for some settings, or none while it cannot be made.
  - name: precise_sum
    description: Internal. Like exact_sum, but to 28 decimals and up to 1e38, for terms of unknown
      scale.
  - name: read_once
    description: Internal. The one text that a query gives, which must not change for the rest of this
      dbt invocation.
  - name: refuse
    description: 'Internal. A condition that is true when `offenders` has no rows, and otherwise stops
      the query with "<problem>: <up to five values>. <fix>".'
  - name: refuse_bad_keys
    description: Internal. A `refuse` condition for ids that are repeated or missing.
  - name: refuse_bad_weights
    description: Internal. A `refuse` condition for a column of weights.
  - name: require_plugin
    description: Internal. Stops with a plain error if the plugin is missing, or has another version.
  - name: setting
    description: Internal. One value of the unchecked settings, by path, or none.
  - name: settings
    description: Internal. The `popsmith` var.
  - name: user_columns
    description: Internal. A select list of every column but the package's own.

version: 2

macros:
  - name: locate
    description: 'Internal. Where a table named in the settings is: a file, `source.table`, `package:model` or a model.'
  - name: locate_input
    description: 'Internal. Where a macro''s own input is: a relation, or the name of a CTE.'
  - name: is_fixture
    description: Internal. Whether a relation is a fixture of the unit test that is running.
  - name: locate_fixture
    description: Internal. The rows that stand for a relation in one of dbt's unit tests.
  - name: locate_tables
    description: Internal. Finds every table that the settings name, and adds its location to `tables`.
  - name: refuse_bad_keys
    description: Internal. A `refuse` condition for ids that are repeated or missing.
  - name: refuse_bad_weights
    description: Internal. A `refuse` condition for a column of weights.
  - name: match_labels
    description: 'Internal. A select of (given, known): each distinct value of `given`, as text, with the value of
      `known` that it means.'
  - name: stage_households
    description: 'Internal. One row per survey household: the user''s columns, with its number, weight and size.'
  - name: summarise_members
    description: 'Internal. One row per household in the persons table: its size, mean weight and household variables.'
  - name: household_key
    description: Internal. SQL for what joins households and persons.
  - name: stage_persons
    description: 'Internal. One row per survey person: the user''s columns, with the person''s and the household''s
      number.'
  - name: numbered_persons
    description: Internal. The user's persons, checked and numbered in an order that does not depend on the order
      of the rows.
  - name: weighted_persons
    description: Internal. A subquery of the staged persons, each with its household's weight.
  - name: stage_zones
    description: Internal. One row per finest zone, with the user's own codes in `_popsmith_levels`.
  - name: stage_targets
    description: 'Internal. The one control shape: a row per control and zone, whatever the layout it came in.'
  - name: control_definitions
    description: Internal. One row per control of the plan.
  - name: table_targets
    description: Internal. One control table, in any layout, as checked rows of (code, control_id, target, tolerance).
  - name: stage_incidence
    description: Internal. What each household adds to each control.
  - name: group_hits
    description: Internal. For each row of `rows`, the controls of one group that it counts toward, as a list.
  - name: ruled_label
    description: Internal. SQL for the label whose condition a survey row meets, or NULL.
  - name: control_diagnostics
    description: Internal. Warnings about controls that contradict each other or that the survey cannot fill.
  - name: staged_inputs
    description: Internal. The CTEs that stage a survey and its controls inside one macro, each followed by a comma.
  - name: is_text
    description: Internal. SQL for whether a value is text or an enum.
  - name: label_text
    description: Internal. SQL for a label as text that is the same for 2, 2.0 and 2.00.
  - name: is_label
    description: Internal. SQL for whether a value is a setting's label, whatever its type.
  - name: refuse_totals
    description: Internal. A condition that stops the query if a table of counts has a total among its rows.
  - name: require_columns
    description: Internal. Stops, with the nearest name, if a relation lacks one of the columns.
  - name: used_targets
    description: Internal. How much of each group's listed targets reached the cells of a fit.
  - name: refuse_unless_whole
    description: Internal. A condition that stops the query unless a column holds whole numbers in a range.
  - name: key_order
    description: Internal. SQL that sorts households by their key.
  - name: covering_groups
    description: Internal. The groups of controls that count every survey row exactly once.
  - name: hard_totals
    description: Internal. The hard totals, added up in every coarser zone too.
  - name: rescaled_targets
    description: Internal. Targets, with the tables that have `rescale` brought to the hard total.
  - name: refuse_bad_counts
    description: Internal. A condition that stops the query unless a column holds numbers, 0 or more.
  - name: row_key
    description: Internal. SQL for one value that stands for a key of one or more columns.
  - name: is_source
    description: Internal. Whether a name such as `geo.zip` is one of the project's sources, and not a file.

version: 2

macros:
  - name: cell_fit
    description: Internal. Targets beside what was achieved.
  - name: control_definitions
    description: Internal. One row per control of the plan.
  - name: control_diagnostics
    description: Internal. Warnings about controls that contradict each other or that the survey cannot
      fill.
  - name: finest_level
    description: Internal. The finest geography level in a macro's unchecked arguments, or none without
      zones.
  - name: group_hits
    description: Internal. For each row of `rows`, the controls of one group that it counts toward,
      as a list.
  - name: missed_targets
    description: Internal. A warning for each zone and group of `cells` that misses a target by a
      whole unit or more.
  - name: stage_incidence
    description: Internal. What each household adds to each control.
  - name: stage_targets
    description: 'Internal. The one control shape: a row per control and zone, whatever the layout
      it came in.'
  - name: stage_zones
    description: Internal. One row per finest zone, with the user's own codes in `_popsmith_levels`.
  - name: staged_inputs
    description: Internal. The CTEs that stage a survey and its controls inside one macro, each followed
      by a comma.
  - name: table_targets
    description: Internal. One control table, in any layout, as checked rows of (code, control_id,
      target, tolerance).

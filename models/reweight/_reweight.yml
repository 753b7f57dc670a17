version: 2

models:
  - name: reweight_zones
    description: One row per zone of the finest level.
    columns:
      - name: _popsmith_zone
        description: Its number, in the order of the codes.
      - name: _popsmith_levels
        description: Its code at each level, under the user's names.
      - name: _popsmith_nodes
        description: Its ancestors by depth, each as the number of its first zone.
      - name: _popsmith_codes
        description: The same ancestors, as text.
      - name: _popsmith_is_selected
        description: Whether the `zones` setting includes it.
  - name: reweight_targets
    description: 'The one control shape: a row per control and zone.'
    columns:
      - name: control_id
        description: The control's number, from the finest level upwards.
      - name: group_id
        description: Its group's number.
      - name: table_id
        description: The position of its table under `controls`.
      - name: depth
        description: 0 for the whole population, then 1 for the coarsest level.
      - name: geography
        description: The level of the zone, or `all`.
      - name: zone
        description: The code of the zone, or `all`.
      - name: control_group
        description: The group of controls.
      - name: control
        description: The control.
      - name: level
        description: '`household` or `person`: what the control counts.'
      - name: is_hard
        description: Whether the target has to be met exactly.
      - name: target
        description: The target, after `scale`.
      - name: table_name
        description: The table that the target came from.
      - name: column_name
        description: Its column there.
      - name: is_total
        description: Whether it is a `total`.
      - name: is_sum
        description: Whether it totals a numeric column.
      - name: node
        description: The number of the zone's first finest zone.
      - name: tolerance
        description: The relative miss that a calibration method may leave. NULL for the method's own.
      - name: standard_error
        description: The target's stated standard error.
      - name: is_long
        description: Whether its table has a row per control.
      - name: share_free
        description: The share of its group's controls that have no target in this zone.
      - name: is_rescaled
        description: Whether `rescale` applied to it. NULL where that was not asked for.
      - name: is_listed
        description: False for a row that a long table left out.
  - name: reweight_incidence
    description: What each survey household adds to each control.
    columns:
      - name: household
        description: The household's number.
      - name: group_id
        description: The group of controls.
      - name: control_id
        description: The control, or NULL for rows that count toward none of the group.
      - name: value
        description: The amount added.
      - name: n_rows
        description: The survey rows behind it.
      - name: n_null_rows
        description: Those with NULL in a column that the group uses.
      - name: is_shared
        description: Whether a row counts toward several controls of the group.
  - name: reweight_units
    description: The households that can be drawn, in classes that the controls cannot tell apart.
    columns:
      - name: unit_id
        description: The household's number.
      - name: stratum_id
        description: The node of its stratum, or NULL if no zone has it.
      - name: weight
        description: Its survey weight.
      - name: persons
        description: Its size.
      - name: signature
        description: What it adds to each control.
      - name: class_id
        description: Its class.
  - name: reweight_solution
    description: The solver's answer, one row per zone.
    columns:
      - name: zone_id
        description: The zone's number.
      - name: scale
        description: Initial weight / survey weight.
      - name: first_class_id
        description: The first class of the zone's stratum.
      - name: factors
        description: Real weight / survey weight, for each class from that one.
      - name: unit_ids
        description: The households drawn.
      - name: counts
        description: How often each is drawn.
      - name: unit_factors
        description: Each one's factor.
      - name: achieved_real
        description: What the real weights add to each control.
      - name: standard_errors
        description: The standard error that a penalised fit gave each control's target.
      - name: households
        description: The summed weights.
      - name: effective_size
        description: Kish's effective size of the whole weights, or 0.
      - name: effective_size_real
        description: The same for the real weights.
      - name: effective_size_survey
        description: The same for the survey weights of the stratum.
      - name: most_copied_unit
        description: The household that is drawn most often, or 0.
      - name: most_copies
        description: How often that is.
      - name: expected_copies
        description: Its share of the zone at the survey's weights.
      - name: unused_class_ids
        description: In the first row, the classes without a real weight in any zone.
      - name: real_distance
        description: The real weights' chi-square distance from the initial weights.
      - name: integer_distance
        description: The same for the whole weights.
      - name: notes
        description: The solver's warnings.
      - name: convergence
        description: The zone's row of `reweighted_convergence`, in a list that is empty for `optimal` and `penalised`.
  - name: reweight_cells
    description: The route's rows of `fit_cells`.
    columns:
      - name: geography
        description: The level of the zone, or `all`.
      - name: zone
        description: The code of the zone, or `all`.
      - name: control_group
        description: The group of controls.
      - name: control
        description: The control.
      - name: level
        description: '`household` or `person`: what the control counts.'
      - name: is_hard
        description: Whether the target has to be met exactly.
      - name: target
        description: The target, after `scale`.
      - name: achieved
        description: What the whole weights add up to.
      - name: achieved_real
        description: What the real weights add up to.
      - name: standard_error
        description: The target's standard error, if it has one.

version: 2

macros:
  - name: test_fits_controls
    description: Returns the cells that miss their target by more than both tolerances.
    arguments:
      - name: model
        description: The tested model.
      - name: absolute
        description: The error that passes.
      - name: relative
        description: The error that passes, as a share of the target.
      - name: target
        description: The column of targets.
      - name: achieved
        description: The column of achieved values.
      - name: controls
        description: Control tables, as in the settings, if the model is a population and not a table
          of cells.
      - name: persons
        description: 'With `controls`: the households'' members.'
      - name: household_id
        description: 'With `controls`: the household id.'
      - name: weight
        description: 'With `controls`: the column of weights.'
      - name: geography
        description: 'With `controls`: the crosswalk and its levels.'
  - name: test_hard_totals_exact
    description: Returns the cells with `is_hard` that miss their target.
    arguments:
      - name: model
        description: The tested model.
      - name: controls
        description: Control tables, as in the settings, if the model is a population and not a table
          of cells.
      - name: persons
        description: 'With `controls`: the households'' members.'
      - name: household_id
        description: 'With `controls`: the household id.'
      - name: weight
        description: 'With `controls`: the column of weights.'
      - name: geography
        description: 'With `controls`: the crosswalk and its levels.'
  - name: test_households_intact
    description: Returns each household with orphans, a wrong size, or a household variable that varies.
    arguments:
      - name: model
        description: The persons.
      - name: households
        description: Their households, if they have a table.
      - name: household_id
        description: The column that joins them.
      - name: size
        description: The column with the stated size.
      - name: household_columns
        description: Columns that must be the same for all members, and in `households`.
      - name: allow_empty
        description: Whether a household may have no persons.
  - name: test_weights_within_bounds
    description: Returns the rows whose weight is missing, infinite or out of bounds.
    arguments:
      - name: model
        description: The tested model.
      - name: column_name
        description: The weight.
      - name: min
        description: The least weight. Default 0.
      - name: max
        description: The greatest weight.
      - name: min_ratio
        description: The least ratio to the initial weight.
      - name: max_ratio
        description: The greatest ratio.
      - name: initial
        description: The column of initial weights.
      - name: whole
        description: Whether the ratios also allow the initial weight rounded either way, as for whole weights.
  - name: test_no_structural_zeros
    description: Returns the rows that cannot exist.
    arguments:
      - name: model
        description: The tested model.
      - name: conditions
        description: SQL conditions that no row may meet.
      - name: combinations
        description: A relation of impossible combinations.
      - name: columns
        description: The columns that it shares with the model.
  - name: test_distribution_close_to
    description: Returns the values that differ, in each group whose distribution is too far from
      the reference's.
    arguments:
      - name: model
        description: The tested model.
      - name: reference
        description: The relation to compare with.
      - name: max_distance
        description: The largest distance that passes, from 0 to 1.
      - name: column_name
        description: The column.
      - name: columns
        description: Instead, several columns, taken jointly.
      - name: by
        description: Columns whose groups are compared separately.
      - name: weight
        description: The model's column of weights.
      - name: measure
        description: '`total_variation`, or `kolmogorov_smirnov` for one ordered column.'
      - name: reference_weight
        description: The reference's column of weights.
  - name: test_drift_below
    description: '`distribution_close_to`, with the previous good run as the reference. Passes if
      there is none.'
    arguments:
      - name: model
        description: The tested model.
      - name: max_distance
        description: The largest distance that passes, from 0 to 1.
      - name: column_name
        description: The column.
      - name: columns
        description: Instead, several columns, taken jointly.
      - name: by
        description: Columns whose groups are compared separately.
      - name: weight
        description: The model's column of weights.
      - name: measure
        description: '`total_variation`, or `kolmogorov_smirnov` for one ordered column.'
      - name: max_count_change
        description: The largest relative change in the number of rows.
      - name: mart
        description: The mart to compare with, if the model is not one itself.
      - name: run
        description: A fixed run to compare with instead.
  - name: test_everyone_once
    description: Fails on an id that is lost, repeated or unknown.
    arguments:
      - name: model
        description: The relation under test.
      - name: column_name
        description: Its id column. NULLs are ignored.
      - name: people
        description: Everyone who should appear.
      - name: key
        description: Their id.
  - name: test_within_capacity
    description: Fails on a place that has more rows than its capacity.
    arguments:
      - name: model
        description: The relation under test.
      - name: places
        description: The places.
      - name: match
        description: The model's columns, each with the column of `places` that it equals. The first
          is NULL for the unplaced.
      - name: capacity
        description: The capacity column of `places`.
  - name: test_age_gaps_within
    description: Fails on a pair whose age gap, left minus right, is outside the limits.
    arguments:
      - name: model
        description: The relation under test.
      - name: people
        description: The people of both sides.
      - name: left
        description: The model's column with one id.
      - name: right
        description: Its column with the other.
      - name: key
        description: The people's id.
      - name: age
        description: Their age.
      - name: min
        description: The least gap.
      - name: max
        description: The greatest gap.
  - name: test_simple_network
    description: Fails on a loop or a repeated pair in `person_id` and `contact_id`.
    arguments:
      - name: model
        description: The relation under test.
      - name: by
        description: Columns within which pairs are distinct.
  - name: test_heaping_within
    description: Returns the groups whose heaping index is out of bounds, or cannot be computed.
    arguments:
      - name: model
        description: The tested model.
      - name: column_name
        description: The age.
      - name: index
        description: A column of `heaping_indices`.
      - name: min
        description: The least value that passes.
      - name: max
        description: The greatest value that passes.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.

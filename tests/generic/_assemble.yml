version: 2

macros:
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

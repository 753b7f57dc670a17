version: 2

macros:
  - name: assemble_options
    description: Internal. An assemble macro's checked options, or none while dbt parses.
  - name: named_tables
    description: Internal. CTEs, each followed by a comma, that give the settings' tables their own names, for messages
      to use.
  - name: grouped_rows
    description: Internal. A select of `part`, which names the row's `by` group, and of the given columns under new
      names.
  - name: group_name
    description: Internal. SQL for one text that tells the groups of some SQL values apart, NULL included.
  - name: group_text
    description: Internal. SQL for how a message shows the group in `part`, and then some more SQL values.
  - name: zone_label
    description: 'Internal. SQL for the `zone` of a row in fit_cells: its `by` values, or `all`.'
  - name: solve_by_part
    description: Internal. A select of `part` and what an assemble UDF returns for the rows of each part.
  - name: drawn_people
    description: Internal. Like grouped_rows for people, with their `id` and a `draw` that belongs to this step.
  - name: drawn_sides
    description: Internal. Two relations of people in one select.
  - name: first_drawn
    description: Internal. The `wanted` people with the lowest draws in each of `cells`, numbered as `place`.
  - name: swapped_column
    description: Internal. The rows of popsmith_people, after each giver in `movers` has swapped values with the taker
      at the same place.
  - name: friendships
    description: Internal. `social_network`, with `ignores_age` on the pairs of a group whose degrees were too dense
      to heed it.
  - name: checks_age_gaps
    description: Internal. Whether the route is given a distribution of partners' age gaps.
  - name: part_label
    description: Internal. Like zone_label, from `part`.
  - name: class_bounds
    description: Internal. The first and last number of each class in a column, such as 3-4 or 6+.
  - name: label_code
    description: Internal. SQL for the code of the first label that a value matches.
  - name: coded_labels
    description: Internal. Each distinct label of a column with its code. One without a code is refused.
  - name: is_female
    description: Internal. SQL for whether a value is one of the labels of women.
  - name: household_targets
    description: Internal. Every cell of the household tables, for each group.
  - name: single_years
    description: Internal. A pyramid by single year, from five-year groups or with an open top.
  - name: zone_links
    description: Internal. CTEs that number the zones of a table of distances or flows, and list its pairs.
  - name: school_positions
    description: Internal. Where pupils and teachers sit on their school's ring.
  - name: assemble_diagnostics
    description: Internal. The assemble route's rows of `diagnostics`.

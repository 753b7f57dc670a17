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

version: 2

macros:
  - name: assemble_options
    description: Internal. An assemble macro's checked options, or none while dbt parses.
  - name: drawn_people
    description: Internal. Like grouped_rows for people, with their `id` and a `draw` that belongs
      to this step.
  - name: drawn_sides
    description: Internal. Two relations of people in one select.
  - name: first_drawn
    description: Internal. The `wanted` people with the lowest draws in each of `cells`, numbered
      as `place`.
  - name: friendships
    description: Internal. `social_network`, with `ignores_age` on the pairs of a group whose degrees
      were too dense to heed it.
  - name: group_name
    description: Internal. SQL for one text that tells the groups of some SQL values apart, NULL included.
  - name: group_text
    description: Internal. SQL for how a message shows the group in `part`, and then some more SQL
      values.
  - name: grouped_rows
    description: Internal. A select of `part`, which names the row's `by` group, and of the given
      columns under new names.
  - name: assemble_diagnostics
    description: Internal. Warnings for everyone whom a step wanted and could not place, and for gaps
      that do not fit.
  - name: assemble_ref
    description: Internal. A model of the route that exists only with one of its steps, or none.
  - name: assembled_contacts
    description: Internal. The layers of every kind of place that the route has.
  - name: assembled_couples
    description: 'Internal. Each partner, with `home`: the id of one of the two.'
  - name: assembled_employers
    description: Internal. The route's employers.
  - name: assembled_fit
    description: 'Internal. The route''s cells: its persons, counted again from the mart, and its
      couples by age gap.'
  - name: assembled_gaps
    description: Internal. pair_fit for the route's couples, by `zone`.
  - name: assembled_homes
    description: Internal. Every person's household and role in it.
  - name: assembled_households
    description: Internal. One row per household of the route.
  - name: assembled_network
    description: Internal. The route's social network.
  - name: assembled_people
    description: Internal. The route's people, with an id, an age, and the statuses that follow from
      age.
  - name: assembled_places
    description: Internal. The people with their household, school and employer.
  - name: macro_options
    description: Internal. A planned step's options as its macro takes them, without those that only
      the route reads.
  - name: named_tables
    description: Internal. CTEs, each followed by a comma, that give the settings' tables their own
      names, for messages to use.
  - name: zone_label
    description: 'Internal. SQL for the `zone` of a row in fit_cells: its `by` values, or `all`.'
  - name: solve_by_part
    description: Internal. A select of `part` and what an assemble UDF returns for the rows of each
      part.
  - name: swapped_column
    description: Internal. The rows of popsmith_people, after each giver in `movers` has swapped values
      with the taker at the same place.

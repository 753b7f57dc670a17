version: 2

models:
  - name: assemble_people
    description: The people with their ids, ages and statuses, before households are made.
  - name: assemble_couples
    description: Each partner with the id that stands for the couple, which is NULL for the unmatched.
  - name: assemble_gaps
    description: The couples' wanted and achieved age gaps, with a chi-square test for each zone.
  - name: assemble_homes
    description: Each person's household and role.
  - name: assemble_network
    description: The pairs of friends, and whether their group's degrees were too dense to heed age.
  - name: assemble_cells
    description: The route's targets and achieved values, for fit_cells.

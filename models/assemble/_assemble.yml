version: 2

models:
  - name: assemble_people
    description: The people with their ids, ages and statuses, before households are made.
  - name: assemble_couples
    description: Each partner with the id that stands for the couple, which is NULL for the unmatched.
  - name: assemble_gaps
    description: The couples' wanted and achieved age gaps, with a chi-square test for each zone.
  - name: assemble_homes
    description: Each person's household, role, partner and parents.
  - name: assemble_network
    description: The pairs of friends, and whether their group's degrees were too dense to heed age.
  - name: assemble_cells
    description: The route's targets and achieved values, for fit_cells.
  - name: assemble_household_cells
    description: Each cell of the household tables, with its target and the households that it counts.
  - name: assemble_commutes
    description: The wanted and achieved workers from each zone to each.

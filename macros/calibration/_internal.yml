version: 2

macros:
  - name: controlled_columns
    description: Internal. The survey columns that a plan's controls and zones read.
  - name: joint_cells
    description: Internal. Every combination of the zones and labels in long control tables.
  - name: unit_factors
    description: 'Internal. Each unit''s g-weight and its solve''s verdict, where every unit lies
      in one zone: its stratum.'

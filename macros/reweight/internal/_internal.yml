version: 2

macros:
  - name: plan_survey_macro
    description: Internal. The plan for a macro that takes a survey and controls as arguments instead of vars.
  - name: unit_weights
    description: Internal. One row per zone and survey household with a positive real or whole weight there.
  - name: unit_factors
    description: 'Internal. Each unit''s g-weight and its solve''s verdict, where every unit lies in one zone: its
      stratum.'
  - name: household_copies
    description: Internal. One row per copy of a survey household, with the first ids of the copy.
  - name: drawn_copies
    description: Internal. The route's copies, from its solution.
  - name: survey_columns
    description: Internal. A staged table's user columns, for a select list beside the columns in `taken`.
  - name: survey_use_diagnostics
    description: Internal. Warnings about heavy cloning, and about households that no zone can draw.

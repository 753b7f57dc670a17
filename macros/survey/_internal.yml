version: 2

macros:
  - name: household_key
    description: Internal. SQL for what joins households and persons.
  - name: numbered_persons
    description: Internal. The user's persons, checked and numbered in an order that does not depend
      on the order of the rows.
  - name: plan_survey_macro
    description: Internal. The plan for a macro that takes a survey and controls as arguments instead
      of vars.
  - name: stage_households
    description: 'Internal. One row per survey household: the user''s columns, with its number, weight
      and size.'
  - name: stage_persons
    description: 'Internal. One row per survey person: the user''s columns, with the person''s and
      the household''s number.'
  - name: summarise_members
    description: 'Internal. One row per household in the persons table: its size, mean weight and
      household variables.'
  - name: survey_columns
    description: Internal. A staged table's user columns, for a select list beside the columns in
      `taken`.
  - name: survey_diagnostics
    description: Internal. Warnings about the staged survey.
  - name: weighted_persons
    description: Internal. A subquery of the staged persons, each with its household's weight.

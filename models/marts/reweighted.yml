version: 2

models:
  - name: reweighted_households
    description: The reweighted population's households, with each geography level and each survey
      column under the user's own name.
    columns:
      - name: household_id
        description: The new household, numbered from 1.
      - name: source_household_id
        description: The survey household that it copies.
  - name: reweighted_persons
    description: The reweighted population's persons, with each geography level and each survey column
      under the user's own name.
    columns:
      - name: person_id
        description: The new person, numbered from 1.
      - name: household_id
        description: The new household.
      - name: source_person_id
        description: The survey person that it copies.
      - name: source_household_id
        description: That person's survey household.
  - name: reweighted_weights
    description: Each survey household's weight in each zone, with each geography level under the
      user's own name. Rows where both weights are 0 are left out.
    columns:
      - name: source_household_id
        description: The survey household.
      - name: survey_weight
        description: Its weight in the survey.
      - name: initial_weight
        description: The survey weight, scaled to the zone.
      - name: real_weight
        description: The fitted weight.
      - name: integer_weight
        description: 'How many copies the zone has. NULL with `integerise: none`.'

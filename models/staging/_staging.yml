version: 2

models:
  - name: stg_settings
    description: The `popsmith` var, checked, with every default filled in.
    columns:
      - name: settings
        description: The settings, as JSON.
  - name: stg_plan
    description: The settings resolved against the tables they name. Later models render themselves
      from it.
    columns:
      - name: plan
        description: The plan, as JSON.
      - name: inputs
        description: The name, fingerprint and row count of each table that the plan reads.
  - name: stg_households
    description: One row per survey household, with the user's household columns.
    columns:
      - name: _popsmith_key
        description: What joins persons to the household.
      - name: _popsmith_source_household
        description: The survey's own id, or a number if it has none.
      - name: _popsmith_household
        description: Its number, from 1, in the order of the ids.
      - name: _popsmith_weight
        description: Its survey weight.
      - name: _popsmith_weight_varies
        description: Whether that is the mean of differing person weights.
      - name: _popsmith_persons
        description: Its person rows, or its stated size in a survey without persons.
      - name: _popsmith_size_differs
        description: Whether the stated size differed from the person rows.
  - name: stg_persons
    description: One row per survey person, with the user's person columns.
    columns:
      - name: _popsmith_person
        description: Its number, from 1, by household and person id.
      - name: _popsmith_source_person
        description: The survey's own id, or that number if it has none.
      - name: _popsmith_household
        description: Its household's number.
      - name: _popsmith_member
        description: Its place in the household, from 1.

version: 2

models:
  - name: heaping_indices
    description: Indices of age heaping in the survey, before and after correction, and in each population.
    config:
      contract:
        enforced: true
    columns:
      - name: source
        data_type: varchar
        description: '`survey`, `survey_corrected`, or the name of a population.'
      - name: whipple
        data_type: double
        description: 100 without heaping, up to 500.
      - name: whipple_modified
        data_type: double
        description: From 0 to 1.
      - name: myers
        data_type: double
        description: From 0 to 90.
      - name: bachi
        data_type: double
        description: From 0 to 90.
      - name: spoorenberg
        data_type: double
        description: From 0 to 16.
      - name: noumbissi_0
        data_type: double
        description: 1 without preference for the digit 0.
      - name: noumbissi_5
        data_type: double
        description: 1 without preference for the digit 5.
      - name: open_age
        data_type: integer
        description: The top-coded age, if any.
      - name: age_ranges
        data_type: varchar
        description: The ages that each index used.

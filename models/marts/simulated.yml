version: 2

models:
  - name: simulated_households
    description: The simulated population's households, with the stratum, the zones, and each kept or
      simulated household column under the user's own name.
    columns:
      - name: household_id
        description: The new household, numbered from 1.
  - name: simulated_persons
    description: The simulated population's persons, with their household's columns, and each kept or
      simulated person column under the user's own name.
    columns:
      - name: person_id
        description: The new person, numbered from 1.
      - name: household_id
        description: The new household.
  - name: fidelity
    description: Distances between the weighted survey and the simulated population, for each variable,
      each pair, and each variable between the members of a household. 0 is the same distribution, and 1 the furthest apart.
    config:
      contract:
        enforced: true
    columns:
      - name: variable
        data_type: varchar
        description: A kept or simulated column.
      - name: other_variable
        data_type: varchar
        description: The second of a pair, `<variable> of another member`, or NULL.
      - name: total_variation
        data_type: double
        description: Half the sum of absolute differences in shares. Numbers are put in the survey's
          deciles, and NULL is a category.
      - name: hellinger
        data_type: double
        description: The Hellinger distance of the same shares.
      - name: kolmogorov_smirnov
        data_type: double
        description: For one numeric variable, the largest gap between the distribution functions of
          its non-NULL values.
      - name: rows_compared
        data_type: bigint
        description: The population's rows that were used, which is a sample above `fidelity_rows`.
      - name: noise
        data_type: double
        description: The total variation that two independent samples of these sizes have on average.
      - name: is_beyond_noise
        data_type: boolean
        description: Whether `total_variation` exceeds twice the noise by more than 0.02.
      - name: survey_likeness
        data_type: double
        description: Between two members of a surveyed household, the correlation of a number, or the
          share who have the same category. NULL in the other rows.
      - name: population_likeness
        data_type: double
        description: The same in the population.
      - name: classifier_auc
        data_type: double
        description: How well boosted trees tell the population's rows from the survey's by all columns,
          from 0.5 for not at all to 1. The same in every row, and NULL below 100 rows.
  - name: disclosure_risk
    description: How many key combinations that are unique in the survey recur in the simulated
      population. It is no proof of privacy.
    config:
      contract:
        enforced: true
    columns:
      - name: keys
        data_type: varchar
        description: The columns that an intruder is taken to know.
      - name: survey_uniques
        data_type: bigint
        description: Combinations that exactly one respondent has.
      - name: replicated
        data_type: bigint
        description: Those of them that the population has.
      - name: replicated_once
        data_type: bigint
        description: Those that it has exactly once.
      - name: replicated_share
        data_type: double
        description: "`replicated` over `survey_uniques`; NULL if there are none."
      - name: matching_rows
        data_type: bigint
        description: The population's rows that have such a combination.
      - name: unique_households
        data_type: bigint
        description: Surveyed households whose members' keys, taken together, no other has. NULL without persons.
      - name: replicated_households
        data_type: bigint
        description: Those of them that the population has, whole.
      - name: most_exposed
        data_type: varchar
        description: The other column whose `attribute_disclosure` is furthest above its baseline.
      - name: attribute_disclosure
        data_type: double
        description: The chance that a random row of the population with a respondent's keys has their
          answer in that column, or their decile of a number.
      - name: attribute_baseline
        data_type: double
        description: The same chance with the other respondents in place of the population.

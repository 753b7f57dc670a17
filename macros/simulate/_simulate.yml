version: 2

macros:
  - name: simulate_structure
    description: Persons in copies of the survey's households, with new ids and the columns in `keep`.
      Every other option of a `structure` step is a keyword argument.
    arguments:
      - name: relation
        description: 'The survey: its households, or its persons if there is no `persons`. A relation,
          or the name of a CTE.'
      - name: household_id
        description: The column that identifies a household.
      - name: persons
        description: The members of the households.
      - name: weight
        description: The survey's column of weights. Default 1.
      - name: strata
        description: The column within whose values households are drawn.
      - name: seed
        description: Seeds the draws.
      - name: max_persons
        description: A larger population is refused.
  - name: sample_households
    description: Resamples whole households with every column. `household_id` holds new ids, and `source_household_id`
      the old.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: household_id
        description: The column that identifies a household.
      - name: size_factor
        description: How many times as many households the result has.
      - name: strata
        description: The column within whose values households are drawn.
      - name: method
        description: A `method` of the `structure` step.
      - name: seed
        description: Seeds the draws.
  - name: simulate_categorical
    description: Adds categorical columns, drawn from models of the survey. Every other option of
      a `categorical` step is a keyword argument.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: survey
        description: The survey, one row per respondent. A relation, or the name of a CTE.
      - name: columns
        description: The columns of the survey to simulate.
      - name: key
        description: A column of the population that is unique. Draws depend on it, not on the order
          of the rows.
      - name: weight
        description: The survey's column of weights. Default 1.
      - name: seed
        description: Seeds the draws.
      - name: household_id
        description: The column that identifies a household, in both tables. With it, members depend on each other.
  - name: draw_from_distribution
    description: Adds columns drawn together from the survey's weighted distribution.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: survey
        description: The survey, one row per respondent. A relation, or the name of a CTE.
      - name: columns
        description: The columns of the survey to simulate.
      - name: key
        description: A column of the population that is unique. Draws depend on it, not on the order
          of the rows.
      - name: by
        description: Columns to condition on.
      - name: weight
        description: The survey's column of weights. Default 1.
      - name: missing_as
        description: A value to write in place of a drawn NULL.
      - name: seed
        description: Seeds the draws.
  - name: simulate_relation
    description: 'Adds categorical columns: first for heads, then for the others given their head.
      `relation` and `head` are required. Every other option of a `relation` step is a keyword argument.'
    arguments:
      - name: population
        description: The population. A relation, or the name of a CTE.
      - name: survey
        description: The survey, one row per respondent. A relation, or the name of a CTE.
      - name: columns
        description: The columns of the survey to simulate.
      - name: key
        description: A column of the population that is unique. Draws depend on it, not on the order
          of the rows.
      - name: household_id
        description: The column that identifies a household, in both tables.
      - name: weight
        description: The survey's column of weights. Default 1.
      - name: seed
        description: Seeds the draws.
  - name: simulate_continuous
    description: Adds a numeric column, drawn from a model of the survey. Every other option of a
      `continuous` step is a keyword argument.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: survey
        description: The survey, one row per respondent. A relation, or the name of a CTE.
      - name: column
        description: The column of the survey to simulate.
      - name: key
        description: A column of the population that is unique. Draws depend on it, not on the order
          of the rows.
      - name: weight
        description: The survey's column of weights. Default 1.
      - name: household_id
        description: The column that identifies a household, in both tables. With it, members depend
          on each other.
      - name: seed
        description: Seeds the draws.
  - name: simulate_components
    description: Adds columns that divide a total as similar respondents divide theirs. Every other
      option of a `components` step is a keyword argument.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: survey
        description: The survey, one row per respondent. A relation, or the name of a CTE.
      - name: total
        description: The numeric column to divide, in both tables.
      - name: columns
        description: The columns of the survey to simulate.
      - name: key
        description: A column of the population that is unique. Draws depend on it, not on the order
          of the rows.
      - name: weight
        description: The survey's column of weights. Default 1.
      - name: seed
        description: Seeds the draws.
  - name: assign_zones
    description: Adds a zone to each person, keeping households whole and following the zones' counts.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: table
        description: One row per zone.
      - name: zone
        description: Its column of zones.
      - name: household_id
        description: The column that identifies a household.
      - name: region
        description: The column, in both tables, of the regions that the zones lie in.
      - name: household_count
        description: Its column of households.
      - name: check_totals
        description: False accepts a zone that looks like a total of the others.
      - name: person_count
        description: Its column of persons.
      - name: seed
        description: Seeds the draws.
  - name: anneal
    description: Drops and copies whole households until the persons fit the controls. `household_id`
      holds new ids, and `source_household_id` the old.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: controls
        description: Control tables, as in the `controls` setting.
      - name: household_id
        description: The column that identifies a household.
      - name: geography
        description: The crosswalk and its levels, as in the `geography` setting.
      - name: split
        description: 'The geography level that households stay in. Default: the finest that the population
          has.'
      - name: seed
        description: Seeds the draws.
      - name: max_persons
        description: A larger population is refused.
  - name: fidelity
    description: Distances between a population and the weighted survey, with the columns of the `fidelity`
      mart.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: survey
        description: The survey, one row per respondent. A relation, or the name of a CTE.
      - name: categorical
        description: Columns compared by category.
      - name: continuous
        description: Numeric columns, compared by decile and by distribution function.
      - name: weight
        description: The survey's column of weights. Default 1.
      - name: household_id
        description: The column that identifies a household, in both tables. Adds the rows between members.
  - name: disclosure_risk
    description: One row with the columns of the `disclosure_risk` mart.
    arguments:
      - name: relation
        description: The population. A relation, or the name of a CTE.
      - name: survey
        description: The survey, one row per respondent. A relation, or the name of a CTE.
      - name: keys
        description: The columns that an intruder is taken to know.
      - name: household_id
        description: The column that identifies a household, in both tables. Adds the counts of households.
      - name: targets
        description: Categorical columns that an intruder tries to guess.

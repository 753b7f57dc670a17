version: 2

macros:
  - name: prepare_sample
    description: A select of a census sample after some rules of preparation, or of a report on them.
    arguments:
      - {name: relation, description: A relation or the name of a CTE.}
      - {name: rules, description: "`swiss`, the path of a YAML file, or the rules as a mapping."}
      - {name: key, description: A column that identifies each kept row.}
      - {name: seed, description: The seed of the imputation.}
      - {name: output, description: "`rows`, `audit`, `attributes`, `crosstabs` or `violations`."}

version: 2

macros:
  - name: prepare_sample
    description: A select of a census sample after some rules of preparation, or of a report on them.
    arguments:
      - {name: relation, description: A relation or the name of a CTE.}
      - {name: rules, description: "`swiss`, the path of a YAML file, or the rules as a mapping."}
      - {name: key, description: The column or columns that identify each kept row.}
      - {name: seed, description: The seed of the imputation.}
      - {name: output, description: "`rows`, `audit`, `attributes`, `crosstabs` or `violations`."}
  - name: merge_silc
    description: A select of EU-SILC's four files joined, with a row per registered person and names in lower case.
    arguments:
      - {name: d, description: "The household register: a relation or a file."}
      - {name: h, description: The household data.}
      - {name: r, description: The personal register.}
      - {name: p, description: The personal data.}
      - {name: year, description: The one survey year to keep.}
      - {name: country, description: "The one country to keep, such as AT."}
  - name: choose_silc_columns
    description: A select of the variables that a simulation of EU-SILC usually needs.
    arguments:
      - {name: relation, description: "The merged files, as a relation or the name of a CTE."}
      - {name: columns, description: Other columns to take instead.}
      - {name: country, description: "The one country to keep, by `db020`."}
  - name: derive_silc
    description: A select of the relation with `age`, `hsize` and totals of income.
    arguments:
      - {name: relation, description: "The merged files, as a relation or the name of a CTE."}
      - {name: totals, description: "Each total's name with the columns that it adds up, in place of the usual three."}
  - name: compare_columns
    description: A select of every column of two tables, with where it is found and its types.
    arguments:
      - {name: left, description: A relation or the name of a CTE.}
      - {name: right, description: The other one.}

version: 2

macros:
  - name: install_functions
    description: Stores the statistics and fit measures in the database as DuckDB table macros.
    arguments:
      - name: schema
        description: Where to put them. Default, the marts' schema.

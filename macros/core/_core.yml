version: 2

macros:
  - name: identifier
    description: A name, quoted for SQL.
    arguments:
      - name: name
        description: The name.
  - name: literal
    description: A text, number, boolean, none or list as a SQL constant.
    arguments:
      - name: value
        description: The value.
  - name: version
    description: The dbt package's version.
  - name: uniform
    description: SQL for a draw in (0, 1) that depends only on the key, the step and the seed.
    arguments:
      - name: key
        description: SQL for a non-negative integer, best a column.
      - name: step
        description: A name for the purpose of the draw. Different steps are independent.
      - name: seed
        description: Different seeds are independent.
  - name: random_key
    description: SQL for a key that `uniform` takes, from an id of any type.
    arguments:
      - name: value
        description: SQL for the id.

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

version: 2

models:
  - name: prepare_plan
    description: The rules of the `prepare` block, checked against the sample and turned into stages of SQL.
    columns:
      - {name: plan, description: The plan as JSON.}
  - name: prepare_rows
    description: The prepared sample, with hidden columns that flag each change and hold each crosstab's cell.

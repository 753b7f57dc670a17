version: 2

macros:
  - name: compare_with_controls
    description: Each control cell with its target, what a population or weighted table achieves,
      and the error.
    arguments:
      - name: relation
        description: Households, or persons if there is no `persons` and a control counts persons,
          with the finest geography level as a column. A relation, or the name of a CTE.
      - name: controls
        description: Control tables, as in the `controls` setting.
      - name: persons
        description: The members of the households.
      - name: household_id
        description: The column that identifies a household.
      - name: weight
        description: The column of weights. Default 1.
      - name: geography
        description: The crosswalk and its levels, as in the `geography` setting.

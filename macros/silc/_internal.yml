version: 2

macros:
  - name: require_silc_columns
    description: Internal. Stops, with the nearest name, if a relation lacks one of the columns.

version: 2

macros:
  - name: audited_rows
    description: Internal. The kept rows after every stage of a preparation, with the hidden columns that the reports
      read.
  - name: with_drawn_values
    description: Internal. Adds `into`, a map from the number of each draw that a row needs to the value drawn, as
      text.
  - name: prepared_sample
    description: Internal. The rows of `audited_rows` without their hidden columns.
  - name: preparation_audit
    description: Internal. Per rule and column, the rows changed.
  - name: preparation_attributes
    description: 'Internal. Per attribute and role: its levels, and how often it did not apply or was missing.'
  - name: preparation_crosstabs
    description: Internal. The cells of every `tabulate` step.
  - name: preparation_violations
    description: Internal. A row for each record and criterion that it does not meet.
  - name: preparation_diagnostics
    description: Internal. The warnings of a preparation.
  - name: held_stratum
    description: Internal. SQL for a draw's stratum, with the values that its rule reads.

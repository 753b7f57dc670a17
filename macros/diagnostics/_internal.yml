version: 2

macros:
  - name: diagnostic
    description: Internal. The select list of a row of the diagnostics mart.
  - name: number_text
    description: 'Internal. SQL for a number as a message shows it: 12, not 12.0.'
  - name: population_cells
    description: Internal. The model that holds each running route's targets and achieved values,
      by population name.
  - name: population_marts
    description: Internal. The relations of every population that these settings make.
  - name: print_diagnostics
    description: Internal. Prints the largest few warnings of each kind.
  - name: sentence
    description: Internal. SQL for a message.
  - name: zone_text
    description: Internal. SQL for how a message names the row's `geography` and `zone`.

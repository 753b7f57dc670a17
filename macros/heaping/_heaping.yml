version: 2

macros:
  - name: heaping_indices
    description: The usual indices of age heaping, with the open age and the ranges used.
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: whipple
    description: 'Whipple''s index: 100 without heaping, 500 if all ages end in 0 or 5.'
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: age_min
        description: The first age of the range.
      - name: age_max
        description: The last age. It is lowered by whole decades to stay below an open or missing
          top.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: whipple_modified
    description: The modified Whipple index over all ages, from 0 to 1.
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: myers
    description: Myers' blended index, from 0 to 90.
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: age_min
        description: The first age of the range.
      - name: age_max
        description: The last age. It is lowered by whole decades to stay below an open or missing
          top.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: bachi
    description: Bachi's index, from 0 to 90.
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: age_min
        description: The first age of the range.
      - name: age_max
        description: The last age. It is lowered by whole decades to stay below an open or missing
          top.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: spoorenberg
    description: Spoorenberg's total modified Whipple index, from 0 to 16.
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: age_min
        description: The first age of the range.
      - name: age_max
        description: The last age. It is lowered by whole decades to stay below an open or missing
          top.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: noumbissi
    description: 'Noumbissi''s index for one digit: 1 without preference.'
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: digit
        description: The final digit, from 0 to 9.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: age_min
        description: The first age of the range.
      - name: age_max
        description: The last age. It is lowered by whole decades to stay below an open or missing
          top.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: coale_li
    description: 'The Coale-Li index for one digit at old ages: 1 without preference.'
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: digit
        description: The final digit, from 0 to 9.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: age_min
        description: The first age.
      - name: age_max
        description: The last age. By default, the last that can be smoothed.
      - name: terms
        description: The length of the moving average; odd.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: jdanov
    description: 'Jdanov''s index at very old ages: 100 without heaping.'
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: ages
        description: The ages to test.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: kannisto
    description: 'Kannisto''s index for one old age: 1 without heaping.'
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: age
        description: The age to test.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: digit_preference
    description: Each final digit's share, blended share and Noumbissi index.
    arguments:
      - name: relation
        description: Microdata, or counts by age. A relation, or the name of a CTE.
      - name: column
        description: The age. Fractions are cut off.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: age_min
        description: The first age of the range.
      - name: age_max
        description: The last age. It is lowered by whole decades to stay below an open or missing
          top.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.
  - name: correct_heaps
    description: Adds `<column>_corrected`, with the excess on each heap moved to its neighbours.
      The other options of docs/heaping.md are keyword arguments.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The heaped number.
      - name: key
        description: The column or columns that identify each row.
      - name: heaps
        description: '`5year`, `10year`, any other spacing, `{every: [spacings]}`, `auto`, or a list of values.'
      - name: weight
        description: The column of survey weights.
      - name: seed
        description: Seeds the choice of rows.
  - name: correct_heaped_counts
    description: Splits the rows of a table of counts that lie on a heap, and adds `<column>_corrected`.
      The other options of docs/heaping.md are keyword arguments.
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The heaped number.
      - name: count
        description: The column of counts.
      - name: heaps
        description: As for `correct_heaps`.
  - name: correct_single_heap
    description: '`correct_heaps` for one value.'
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The heaped number.
      - name: key
        description: A column that identifies each row.
      - name: heap
        description: The heaped value.
  - name: heap_diagnostics
    description: 'For the same arguments as `correct_heaps`: each heap with its ratio and the rows
      moved.'
    arguments:
      - name: relation
        description: A relation, or the name of a CTE.
      - name: column
        description: The heaped number.
      - name: key
        description: A column that identifies each row.
      - name: heaps
        description: '`5year`, `10year`, any other spacing, or a list of values.'
      - name: weight
        description: The column of survey weights.
      - name: seed
        description: Seeds the choice of rows.
  - name: sprague
    description: Splits five-year age groups into single years.
    arguments:
      - name: relation
        description: One row per age group. A relation, or the name of a CTE.
      - name: age
        description: The group's first age, or a label such as `Under 5`, `1-4` or `100+`.
      - name: count
        description: The column of counts.
      - name: by
        description: Columns whose groups are split separately.
      - name: open_last
        description: Whether the last group is open, and stays whole.
      - name: use_open_group
        description: Whether an open group informs its neighbours, as if it were five years wide.
      - name: non_negative
        description: Whether negative years become 0, with the rest of their group scaled to its total.

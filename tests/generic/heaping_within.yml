version: 2

macros:
  - name: test_heaping_within
    description: Returns the groups whose heaping index is out of bounds, or cannot be computed.
    arguments:
      - name: model
        description: The tested model.
      - name: column_name
        description: The age.
      - name: index
        description: A column of `heaping_indices`.
      - name: min
        description: The least value that passes.
      - name: max
        description: The greatest value that passes.
      - name: weight
        description: The column of weights or counts.
      - name: by
        description: Columns whose groups are measured separately.
      - name: open_age
        description: The age that stands for itself and all above. By default, a highest age that
          is piled up.

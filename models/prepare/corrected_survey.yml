version: 2

models:
  - name: corrected_survey
    description: The user's survey table with its heaped column corrected, and the original as `<column>_reported`.

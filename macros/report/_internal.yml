version: 2

macros:
  - name: survey_of_run
    description: Internal. The staged survey's tables, if the run that last built them had this run's
      inputs and survey settings.

version: 2

models:
  - name: functions
    description: The table functions that a build installs beside the marts.
    config:
      contract: {enforced: true}
    columns:
      - {name: name, data_type: varchar, description: The function's name.}
      - {name: signature, data_type: varchar, description: "Its parameters, with their defaults."}

version: 2

models:
  - name: assembled_persons
    description: The assembled people, with the user's own columns and those that the steps add, such
      as `in_education`, `school_id` and `employer_id`.
    columns:
      - name: person_id
        description: The person.
      - name: household_id
        description: The household, numbered from 1.
      - name: household_role
        description: With the step `households`, `head`, `partner`, `child`, `grandchild`, `parent`, `other` or
          `resident`. Otherwise `partner`, `lone parent`, `child`, `sharer` or `alone`.
      - name: partner_id
        description: The partner in the same household.
      - name: parent_id
        description: A parent in the same household.
      - name: second_parent_id
        description: The other parent in the same household.
  - name: assembled_households
    description: The assembled households, with the columns of `assemble.by`, and `household_type` after the
      step `households`.
    columns:
      - name: household_id
        description: The household.
      - name: household_size
        description: Its number of persons.
  - name: assembled_employers
    description: The employers, with the columns of `assemble.by` and the industry.
    columns:
      - name: employer_id
        description: The employer, numbered from 1.
      - name: staff
        description: Its number of jobs, filled or not.
  - name: assembled_contacts
    description: One row for each pair of people who meet, in each layer.
    config:
      contract:
        enforced: true
    columns:
      - name: layer
        data_type: varchar
        description: '`household`, `school`, `work` or `community`.'
      - name: person_id
        data_type: bigint
        description: The lesser id of the two.
      - name: contact_id
        data_type: bigint
        description: The greater id.

name: popsmith
version: 0.4.1
config-version: 2
require-dbt-version: [">=1.10.0", "<2.0.0"]
profile: popsmith

flags:
  send_anonymous_usage_stats: false

clean-targets: [target, logs]

# dbt prints lines for every hook, so a project without settings has none.
on-run-start: "{{ config(enabled=popsmith.settings() is not none) }}{{ popsmith.start_run() }}"
on-run-end: "{{ config(enabled=popsmith.settings() is not none) }}{{ popsmith.finish_run(results) }}"

models:
  popsmith:
    +materialized: popsmith_work
    +schema: popsmith_work
    +meta: {popsmith_storage: work}
    # Or dbt cannot parse the contracts in a project whose models are all incremental.
    +on_schema_change: fail
    +post-hook: "{{ popsmith.adopt_model() }}"
    demo:
      +meta: {popsmith_storage: null}
    warehouse:
      +meta: {popsmith_storage: view}
    marts:
      +materialized: popsmith_mart
      +schema: popsmith
      +meta: {popsmith_storage: mart}
      runs:
        +meta: {popsmith_storage: view}

vars:
  # Used only when this is the root project. Your own project takes the same block as `popsmith`.
  popsmith_demo:
    seed: 1
    report:
      path: report.html
      title: The demo country
      outlines: {table: demo_district_outlines, level: district, column: outline}
      maps: [income, age >= 65]
    survey:
      households: demo_households
      persons: demo_persons
      household_id: household
      person_id: member
      household_size: size
      weight: weight
      strata: region
    heaping:
      column: age
      min_value: 18
      gaps:
        - {older: "relation = 'head'", younger: "relation = 'child'", at_least: 15}
      derived:
        age_band: >-
          case when age < 16 then '0-15' when age < 30 then '16-29' when age < 45 then '30-44'
          when age < 65 then '45-64' else '65+' end
    reweight:
      geography: {table: demo_zones, levels: [region, district]}
      controls:
        - table: demo_district_households
          zone: district
          level: household
          total: households
          columns:
            size:
              size_1: size = 1
              size_2: size = 2
              size_3_4: size in (3, 4)
              size_5_up: size >= 5
            cars:
              cars: {sum: cars}
        - {table: demo_district_persons, zone: district, level: person, by: [sex, age_band], count: persons}
        - {table: demo_region_tenure, zone: region, level: household, variables: [tenure]}
    assemble:
      people: {table: demo_people_counts, count: persons}
      by: region
      ages: {table: demo_pyramid, by: sex, lower: from_age, upper: to_age, count: persons}
      households:
        table: demo_household_sizes
        size: size
        count: households
        margins:
          - {table: demo_household_heads, head_age: age, count: households}
          - {table: demo_household_types, type: type, count: households}
        partner_gap: {distribution: normal, mean: 2, sd: 3.5}
      zones: {table: demo_district_centres, zone: district, x: east_km, y: north_km}
      schools:
        table: demo_rolls
        students: age between 5 and 15
        school: school
        roll_age: age
        roll: places
        zone: district
      employers:
        table: demo_industries
        workers: employed
        industry: industry
        size: staff
        count: workplaces
        zone: district
        flows: {table: demo_commutes, origin: home, destination: work, count: workers}
      teachers: {who: employed and industry = 'services', pupils_per_teacher: 18}
      network: {mean_degree: 3, sd: 5, clustering: 0.3}
      contacts: {max_contacts: 6}
    simulate:
      structure: {keep: [relation, age, age_band, sex]}
      categorical:
        - {columns: tenure}
        - columns: status
          predictors: sex * age
          censor: age < 50 and status = 'retired'
      continuous:
        - {column: income, predictors: [sex, age, status]}
      components:
        - {total: income, columns: [earnings, pension, benefits], by: status}
      zones: {table: demo_district_sizes, zone: district, household_count: households}
      anneal:
        controls:
          - {table: demo_district_sizes, zone: district, level: household, total: households}
          - {table: demo_district_persons, zone: district, level: person, by: [sex, age_band], count: persons}

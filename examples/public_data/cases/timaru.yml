# People in age bands become households, school rolls, jobs and contacts, with no survey.
# The shares, gaps and degrees are illustrations: the data has none.
popsmith:
  assemble:
    people: {table: timaru/InitialDataframe.csv}
    age: Age
    ages: {table: timaru/SingleAges.csv, by: Sex, lower: LowerAge, upper: UpperAge, count: Value}
    status:
      table: timaru/GroupInfo.csv
      by: Sex
      node: MidPoints
      value: RelProps
      lower: MinAge
      upper: MaxAge
      column: Relationship
      status: Partnered
      within: Age.group
    education:
      table: timaru/LeftSchool.csv
      pyramid: {table: timaru/RegionalStructure.csv}
      by: Sex
      year: 2018
      min_age: 5
      max_age: 18
      leaving_year: YearLeft
      leavers: Total
      count: Value
    same_sex:
      who: Relationship = 'Partnered' and Age >= 18
      sex: Sex
      share: 0.01
      upweight: {share: 0.66, min_age: 25, max_age: 54}
    couples:
      left: Relationship = 'Partnered' and Age >= 18 and Sex = 'Male'
      right: Relationship = 'Partnered' and Age >= 18 and Sex = 'Female'
      gap: {distribution: normal, mean: 2, sd: 4}
    children:
      - &children
        who: Age < 18
        parents: Age >= 18
        per_parent: 3
        share: 0.3
        twins: 0.03
        max_spread: 10
        min_parent_age: 18
        max_parent_age: 54
        gap: {distribution: beta, shape_a: 2.2, shape_b: 3.7, location: 16.5, scale: 40.1}
      - {<<: *children, per_parent: 2, share: 0.7}
      - {<<: *children, per_parent: 1, share: 1, twins: 0}
    shared:
      - {who: Age between 18 and 39, size: 3, sd: 3, share: 0.6}
    schools:
      table: timaru/SchoolsToUse.csv
      students: in_education
      school: School.ID
      roll_age: AgeInRoll
      roll: RollCount
      sex: Sex
      school_sex: Gender
      sex_labels: {F: Female, M: Male}
      together: 0.8
    employers:
      table: timaru/AllEmployers.csv
      workers: Age between 18 and 64 and not in_education
      industry: ANZSIC06
      min_employers: minCo
      max_employers: maxCo
      min_staff: minStaff
      max_staff: maxStaff
    network: {mean_degree: 4, sd: 3, clustering: 0.3}
    contacts: {max_contacts: 10}

version: 2

macros:
  - name: expand_counts
    description: One row per person from a frequency table, with a new `person_id`.
    arguments:
      - name: relation
        description: The frequency table.
      - name: count
        description: Its column of counts. Without it, each row is one person.
      - name: max_persons
        description: More persons than this is an error.
  - name: assign_ages
    description: Adds a single year of age to people in age bands, in the pyramid's proportions.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: pyramid
        description: Counts by age.
      - name: lower
        description: The band's first age.
      - name: upper
        description: The band's last age.
      - name: age
        description: The pyramid's age column, and the new column's name.
      - name: count
        description: The pyramid's count.
      - name: key
        description: A unique id. Default `person_id`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: interpolate_ages
    description: '`age` and `value` for every year, on straight lines between nodes.'
    arguments:
      - name: relation
        description: One row per age band.
      - name: node
        description: The age at which the value holds.
      - name: value
        description: The value.
      - name: lower
        description: The band's first age.
      - name: upper
        description: The band's last age.
      - name: extend_down
        description: Whether to extend the first line below the first node.
      - name: by
        description: Columns of every input. Each group is done apart.
  - name: status_by_age
    description: Swaps statuses between people so that one follows shares by age, keeping each group's
      totals.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: shares
        description: The `by` columns, `age` and `value`.
      - name: column
        description: The status column.
      - name: status
        description: The status that the shares are of.
      - name: within
        description: Further columns whose groups keep their totals.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: education_status
    description: Adds `in_education`, from each cohort's school leavers.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: leaver_counts
        description: Leavers by year and age at leaving.
      - name: pyramid
        description: The size of the leavers' cohorts, by age in `year`.
      - name: year
        description: The people's year.
      - name: min_age
        description: The youngest age in education.
      - name: max_age
        description: The oldest.
      - name: leaving_year
        description: The leavers' year column.
      - name: leavers
        description: Their count column.
      - name: count
        description: The pyramid's count.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: student_hours
    description: Swaps long hours of students for short hours of others in their group, and adds `hours_over_limit`.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: column
        description: The hours.
      - name: students
        description: A condition.
      - name: max_hours
        description: The most that a student works.
      - name: order
        description: The classes of hours, shortest first, unless they are numbers.
      - name: key
        description: A unique id. Default `person_id`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: sample_groups
    description: 'Adds `is_sampled`: a sample without replacement, with a size for each group.'
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: sizes
        description: The `by` columns and a size.
      - name: count
        description: The size column.
      - name: key
        description: A unique id. Default `person_id`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: pair
    description: Matches two sets of people to a distribution of age gaps. Gives `left_id` and `right_id`,
      with NULL opposite the unmatched.
    arguments:
      - name: left
        description: 'The people: a relation or the name of a CTE.'
      - name: right
        description: The people on the other side.
      - name: gap
        description: 'The wanted age gap, left minus right: a `distribution` with its parameters,
          and optionally `min` and `max`.'
      - name: household
        description: A column of `left`, returned as `household_id`.
      - name: first_household
        description: The number of the first new household.
      - name: key
        description: A unique id.
      - name: age
        description: The age column.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: pair_fit
    description: Wanted and achieved pairs by age gap, with a chi-square test for each group.
    arguments:
      - name: pairs
        description: '`left_id` and `right_id`.'
      - name: left
        description: 'The people: a relation or the name of a CTE.'
      - name: right
        description: The people on the other side.
      - name: key
        description: A unique id.
      - name: age
        description: The age column.
      - name: gap
        description: 'The wanted age gap, left minus right: a `distribution` with its parameters,
          and optionally `min` and `max`.'
      - name: alpha
        description: The p-value below which `fits` is false.
      - name: by
        description: Columns of every input. Each group is done apart.
  - name: same_sex_couples
    description: Puts a share of each group in couples. Gives `person_id` and `household_id`.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: share
        description: The share of people to put in couples.
      - name: upweight
        description: The `share` of partners aged from `min_age` to `max_age`.
      - name: sd
        description: The standard deviation of partners' age gaps.
      - name: first_household
        description: The number of the first new household.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: assign_children
    description: Gives parents a fixed number of children each. Gives `child_id`, `parent_id` and
      `household_id`.
    arguments:
      - name: children
        description: 'The people: a relation or the name of a CTE.'
      - name: parents
        description: The possible parents.
      - name: per_parent
        description: Children in each family.
      - name: min_parent_age
        description: The youngest age at any birth.
      - name: max_parent_age
        description: The oldest.
      - name: twins
        description: The share of children who are twins.
      - name: max_spread
        description: The most years between oldest and youngest.
      - name: share
        description: The most of the children to place.
      - name: gap
        description: Weights on the parent's age at the first birth, given as for `pair`.
      - name: household
        description: A column of `parents`, returned as `household_id`.
      - name: first_household
        description: The number of the first new household.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
      - name: partner_age
        description: The age of the parent's partner, whom the limits then bind too.
  - name: share_households
    description: Puts people of like age in new or existing households. Gives `person_id` and `household_id`.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: existing
        description: People who have households, for the others to join.
      - name: household
        description: The household column of `existing`.
      - name: size
        description: People in each new household, or added to each existing one.
      - name: sd
        description: The standard deviation of the age gap to one member.
      - name: first_household
        description: The number of the first new household.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: assign_schools
    description: Adds `school_id`, within rolls by age.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: rolls
        description: One row per school and age.
      - name: school
        description: The rolls' school id.
      - name: roll_age
        description: The rolls' age.
      - name: roll
        description: The rolls' number of places.
      - name: students
        description: A condition.
      - name: household
        description: The column that siblings share.
      - name: together
        description: The probability of joining a sibling's school.
      - name: sex
        description: The people's sex.
      - name: school_sex
        description: The rolls' column that says whom a school admits.
      - name: coed
        description: Its value for a co-educational school.
      - name: sex_labels
        description: The people's label for each of its other values.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
      - name: distances
        description: Distances between zones.
      - name: zone
        description: The people's zone.
      - name: scale
        description: The distance over which a place loses all but 1/e of its pull.
      - name: origin
        description: The column of origins. Default `origin`.
      - name: destination
        description: The column of destinations. Default `destination`.
      - name: distance
        description: The column of distances. Default `distance`.
      - name: school_zone
        description: The school's zone. Default as `zone`.
  - name: remaining_rolls
    description: '`roll`, `placed` and `remaining` for each school and age.'
    arguments:
      - name: relation
        description: People with a `school_id`.
      - name: rolls
        description: One row per school and age.
      - name: school
        description: The rolls' school id.
      - name: roll_age
        description: The rolls' age.
      - name: roll
        description: The rolls' number of places.
      - name: age
        description: The age column. Default `age`.
  - name: create_employers
    description: Employers with their `staff`, from bounds by industry.
    arguments:
      - name: relation
        description: One row per group and industry.
      - name: industry
        description: The industry column.
      - name: min_employers
        description: The column with the fewest employers.
      - name: max_employers
        description: The column with the most.
      - name: min_staff
        description: The column with the fewest staff in all.
      - name: max_staff
        description: The column with the most.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: assign_employers
    description: Adds `employer_id`, giving random jobs to random workers.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: employers
        description: One row per employer, or per vacancy.
      - name: workers
        description: A condition.
      - name: employer
        description: The employers' id. Default `employer_id`.
      - name: staff
        description: Their number of jobs. Without it, each row is one job.
      - name: keep
        description: The employers' columns to add to the people.
      - name: key
        description: A unique id. Default `person_id`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
      - name: distances
        description: Distances between zones.
      - name: zone
        description: The people's zone.
      - name: scale
        description: The distance over which a place loses all but 1/e of its pull.
      - name: origin
        description: The column of origins. Default `origin`.
      - name: destination
        description: The column of destinations. Default `destination`.
      - name: distance
        description: The column of distances. Default `distance`.
      - name: flows
        description: Workers by zone of home and of work, in place of `distances`.
      - name: flow
        description: Its column of counts. Default `workers`.
      - name: employer_zone
        description: The employer's zone. Default as `zone`.
  - name: social_network
    description: Pairs of friends, as `person_id` and `contact_id`, with given degrees.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: degree
        description: The column with each person's number of friends.
      - name: sd
        description: The standard deviation of friends' age gaps.
      - name: clustering
        description: The probability that a new friend meets each earlier one.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: contact_layers
    description: '`layer`, `person_id` and `contact_id` for everyone who meets at home, school, work
      or in the community.'
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: network
        description: '`person_id` and `contact_id`: the community layer.'
      - name: household
        description: The household column.
      - name: school
        description: The school column.
      - name: employer
        description: The employer column.
      - name: closed_schools
        description: A condition for those who stay away from school.
      - name: closed_work
        description: A condition for those who stay away from work.
      - name: max_contacts
        description: The most contacts that anyone has in a school or workplace.
      - name: key
        description: A unique id. Default `person_id`.
      - name: seed
        description: The seed.
      - name: age
        description: The pupils' age. Default `age`, if there is such a column.
      - name: teacher
        description: The school at which someone teaches.
      - name: mixing
        description: The share of pupils who sit outside their year group. Default 0.1.
  - name: form_households
    description: A household, role, type, partner and parents for everyone, so that the census's household tables are met.
    arguments:
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: table
        description: Households by size.
      - name: margins
        description: Further tables, each with `table` and the options from `size` to `table_by`.
      - name: size
        description: The column of sizes or classes of size.
      - name: type
        description: A column of household types.
      - name: head_age
        description: A column of classes of the head's age.
      - name: count
        description: The column of counts.
      - name: share
        description: The column of shares, in place of `count`.
      - name: table_by
        description: The `by` columns that a table of shares has.
      - name: open_top
        description: Whether the largest size stands for that size or more.
      - name: max_size
        description: The largest household of an open class.
      - name: type_labels
        description: The type that each of the table's labels means.
      - name: sex
        description: The people's sex.
      - name: female
        description: The labels of women.
      - name: role
        description: The people's relation to the head.
      - name: role_labels
        description: The role that each label means.
      - name: partnered
        description: A condition for those who live with a partner.
      - name: same_sex
        description: The odds of a partner of the same sex.
      - name: partner_gap
        description: The distribution of a man's age less his partner's.
      - name: mother_gap
        description: Weights on a mother's age at a birth.
      - name: adult_age
        description: Every home has someone of this age or more.
      - name: min_parent_age
        description: The least age of both parents at a birth.
      - name: max_parent_age
        description: The greatest age of both parents at a birth.
      - name: max_mother_age
        description: The greatest age of a mother at a birth.
      - name: communal
        description: Establishments, each with `who`, `size` and `share`.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: zone_distances
    description: '`origin`, `destination` and `distance` for every pair of zones.'
    arguments:
      - name: relation
        description: One row per zone.
      - name: zone
        description: The zone.
      - name: x
        description: A planar coordinate.
      - name: y
        description: The other planar coordinate.
      - name: latitude
        description: In degrees, in place of `y`. Distances are then in kilometres.
      - name: longitude
        description: In degrees, in place of `x`.
      - name: max_distance
        description: Pairs farther apart are left out.
  - name: create_workplaces
    description: One row per workplace, with its `staff`, from counts by class of size.
    arguments:
      - name: relation
        description: Workplaces by class of size.
      - name: jobs
        description: The total jobs wanted in each `by` group.
      - name: size
        description: The column of classes, such as 5-19 or 250+.
      - name: count
        description: The column of counts.
      - name: keep
        description: Further columns to keep, such as the industry.
      - name: staff
        description: The column of totals in `jobs`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: assign_teachers
    description: Adds `teaches_at`, a school, to as many people as the schools need.
    arguments:
      - name: relation
        description: 'People with their schools: a relation or the name of a CTE.'
      - name: who
        description: A condition for those who may teach.
      - name: pupils_per_teacher
        description: Default 15.
      - name: school
        description: The pupils' school. Default `school_id`.
      - name: zone
        description: A teacher's zone, which is the school's where possible.
      - name: school_zone
        description: The zone of the pupils' school.
      - name: key
        description: A unique id. Default `person_id`.
      - name: by
        description: Columns of every input. Each group is done apart.
      - name: seed
        description: The seed.
  - name: contact_matrix
    description: The contacts between each two age groups, in total and per person, for each layer.
    arguments:
      - name: contacts
        description: '`layer`, `person_id` and `contact_id`, each pair once.'
      - name: relation
        description: 'The people: a relation or the name of a CTE.'
      - name: layer
        description: The one layer wanted. Default all.
      - name: width
        description: The years in an age group. Default 5.
      - name: top
        description: The age from which the last group runs. Default 75.
      - name: key
        description: A unique id. Default `person_id`.
      - name: age
        description: The age column. Default `age`.

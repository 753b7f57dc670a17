# A household survey, fitted to controls for traffic zones and for the tracts that hold them.
popsmith:
  survey:
    households: oregon/seed_households.csv
    household_id: hhnum
    weight: WGTP
  reweight:
    geography: {table: oregon/geo_cross_walk.csv, levels: [TRACTCE, TAZ]}
    controls:
      - table: oregon/control_totals_taz.csv
        zone: TAZ
        level: household
        total: HHBASE
        columns:
          size:
            HHSIZE1: NP = 1
            HHSIZE2: NP = 2
            HHSIZE3: NP = 3
            HHSIZE4: NP >= 4
          age_of_head:
            HHAGE1: AGEHOH > 15 and AGEHOH <= 24
            HHAGE2: AGEHOH > 24 and AGEHOH <= 54
            HHAGE3: AGEHOH > 54 and AGEHOH <= 64
            HHAGE4: AGEHOH > 64
          income:
            HHINC1: HHINCADJ <= 21297
            HHINC2: HHINCADJ > 21297 and HHINCADJ <= 42593
            HHINC3: HHINCADJ > 42593 and HHINCADJ <= 85185
            HHINC4: HHINCADJ > 85185
      - table: oregon/control_totals_tract.csv
        zone: TRACTCE
        zone_column: TRACT
        level: household
        columns:
          workers:
            HHWORK0: NWESR = 0
            HHWORK1: NWESR = 1
            HHWORK2: NWESR = 2
            HHWORK3: NWESR >= 3
          dwelling:
            SF: HTYPE = 1
            MF: HTYPE = 2
            MH: HTYPE = 3
            DUP: HTYPE = 4

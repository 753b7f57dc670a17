# The Swiss Public-Use Sample, after Müller and Axhausen (2012), "Preparing the Swiss Public-Use
# Sample for generating a synthetic population of Switzerland".
#
# Columns have the paper's names, with rp_ for the reference person and prp_ for the partner. The
# paper gives no codes, and no names for jahr, hhkat and hhtyp: check those here against your codebook.
#
#   altj   the first age of the class
#   ezux   1 full-time, 2 part-time, 3 other earning, 4 unemployed, 5 working in the home,
#          6 in education, 7 preschool age, 8 pensioner, 9 other non-earning
#   rphh   1 reference person, 2 partner, 3 and 4 neither
#   hhkat  1 private, 2 collective household
#   hhtyp  1 one person, 2 family, 3 other

keep:
  census of 2000: jahr = 2000
  private household: hhkat = 1

blank: [INAP, -9]

roles:
  reference person: {prefix: rp_, same_person: rphh = 1}
  partner: {prefix: prp_, same_person: rphh = 2}
shared: [altj, gesl, nati, zivl, konf, spra1, habgh, ezux, pens, pber1, sthb, wart1, refo, agde, wegz, wegh, vemi, sopk]
renamed: {ezux: esch}

# Table 3: each category of the roles, with the person's categories in it.
categories:
  altj: {0: [0, 5, 10], 15: [15, 20, 25], 30: [30, 35, 40], 45: [45, 50, 55, 60], 65: [65, 70, 75, 80]}
  nati: {1: [1], 2: [2, 3]}                     # Swiss; European and non-European
  zivl: {1: [1], 2: [2], 3: [3, 4]}             # single; married; widowed and divorced
  ezux: {1: [1], 2: [2], 3: [3], 4: [4], 5: [5, 9], 6: [6], 7: [7], 8: [8]}
  pens: {1: [1], 2: [2, 3], 4: [4]}             # full-time; long and short part-time; several jobs
  sthb: {1: [1], 2: [2], 3: [3, 4, 5, 6]}       # own household, apprentices and upper management join 3

# Table 4: the value at which a count means "or more".
censored: {sth3_4: 1, sth5: 1, al25: 1, al30: 1, al00_04: 2, al05_09: 2, al10_14: 2, al15_19: 2, al20: 2}

totals:
  ia14: [al05_09, al10_14]
  sth2: [al00_04, ia14, al15_19, al20, al25, al30]
  aper: [sth1, sth2, sth3_4, sth5]

steps:
  - reconcile: [reference person, partner]

  - not_applicable:
      no partner: {role: partner, where: prp_esch is null}
      not working: {columns: [pens, pber1, sthb, wart1, refo], where: ezux > 3}
      not commuting:
        columns: [agde, wegz, wegh, vemi]
        where: agde is null and wegz is null and wegh is null and vemi is null

  # Age comes first, since it decides whether education applies.
  - impute: {altj: [ezux]}
  - not_applicable:
      under 15: {columns: [habgh], where: altj < 15}
  - impute:
      {
        spra1: [spr93], kant: [grossreg], agglo: [grossreg],
        gesl: [], nati: [], zivl: [], konf: [], habgh: [], pens: [], pber1: [], sthb: [], wart1: [], refo: [],
        agde: [], wegz: [], wegh: [], vemi: [], sopk: [], wo5k: [], erlb1: [], isco1: [], trei2: [],
      }

  - harmonise: [altj, nati, zivl, ezux, pens, sthb]

  - name: members
    update:
      reference person or partner:
        set: {sth1: 1 + (prp_esch is not null)::integer}
      persons in the record:
        set:
          recorded: sth1 + (rphh > 2)::integer
          recorded_employed: if(rp_esch <= 3, 1, 0) + if(prp_esch <= 3, 1, 0) + if(rphh > 2 and ezux <= 3, 1, 0)
          recorded_unemployed: if(rp_esch = 4, 1, 0) + if(prp_esch = 4, 1, 0) + if(rphh > 2 and ezux = 4, 1, 0)

  - tabulate:
      uncertain counts by size:   # table 5
        rows: >
          (sth3_4 >= 1)::integer + (sth5 >= 1)::integer + (al25 >= 1)::integer + (al30 >= 1)::integer
          + (al00_04 >= 2)::integer + (al05_09 >= 2)::integer + (al10_14 >= 2)::integer
          + (al15_19 >= 2)::integer + (al20 >= 2)::integer
        columns: aper

  - repair: &order [sth3_4, sth5, al25, al30, al00_04, al05_09, al10_14, al15_19, al20]

  - name: size
    update:
      unemployed in the record:
        set: {elos: "greatest(elos, recorded_unemployed)"}
      room for every work status:
        set: {aper: "greatest(aper, al00_04 + ia14 + etto + elos + rent)"}
      room for everybody in the record:
        set: {aper: "greatest(aper, recorded)"}

  # The persons just added need a position in the household too.
  - {name: repair after size, repair: *order}

  - cap: {total: aper, at: 12, reduce: [al00_04, al05_09, al10_14, al15_19, al20, al25, al30, sth5, sth3_4]}

  - name: household
    update:
      no longer alone: {where: hhtyp = 1 and aper > 1, set: {hhtyp: 3}}
      five or more foreigners means all: {where: ausl >= 5, set: {ausl: aper}}
      no more foreigners than persons: {where: ausl > aper, set: {ausl: aper}}
      the uncategorised are non-earning:
        set: {nerw: aper - al00_04 - ia14 - etto - elos - rent}

  - tabulate:
      uncategorised persons by size: {rows: nerw, columns: aper}   # table 7
      work status of people alone:                                 # table 8
        where: aper = 1
        rows: ezux
        columns: >
          case when etto = 1 then 'employed' when elos = 1 then 'unemployed'
          when rent = 1 then 'pensioner' else 'non-earning' end

  - name: work status
    update:
      employed in the record:
        where: aper = recorded and etto > recorded_employed
        set: {etto: recorded_employed, nerw: nerw + etto - recorded_employed}
      classes that persons and counts share:
        set:
          not_earning: rent + nerw
          work_class: >
            case when altj < 15 then 'child' when ezux <= 3 then 'employed'
            when ezux = 4 then 'unemployed' when ezux > 4 then 'not earning' end
          rp_work_class: >
            case when rp_esch <= 3 then 'employed' when rp_esch = 4 then 'unemployed'
            when rp_esch > 4 then 'not earning' end
          prp_work_class: >
            case when prp_esch <= 3 then 'employed' when prp_esch = 4 then 'unemployed'
            when prp_esch > 4 then 'not earning' end

  - weigh: {size: aper, sampling_fraction: 0.05}

criteria:
  school-age children add up: ia14 = al05_09 + al10_14
  children add up: sth2 = al00_04 + al05_09 + al10_14 + al15_19 + al20 + al25 + al30
  positions add up: aper = sth1 + sth2 + sth3_4 + sth5
  work statuses add up: aper = al00_04 + ia14 + etto + elos + rent + nerw and least(etto, elos, rent, nerw) >= 0
  foreigners fit: ausl between 0 and aper
  size is within the cap: aper between 1 and 12
  one-person households have one person: hhtyp <> 1 or aper = 1
  work status is known: ezux is not null and rp_esch is not null

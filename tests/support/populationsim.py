"""A small PopulationSim set-up that uses the awkward options."""

SETTINGS = """
geographies: [REGION, PUMA, TAZ]
seed_geography: PUMA
household_id_col: hh_id
household_weight_col: WGTP
total_hh_control: num_hh
max_expansion_factor: 1.5
USE_CVXPY: false
input_table_list:
  - {tablename: households, filename: h.csv, index_col: hh_id, column_map: {SERIALNO: hh_id},
     drop_columns: [junk, absent], dtypes: {code: str, NP: int8}}
  - {tablename: persons, filename: p.csv, rename_columns: {SERIALNO: hh_id, "{{ age }}": AGEP}}
  - {tablename: geo_cross_walk, filename: x.csv}
  - {tablename: TAZ_control_data, filename: taz.csv}
  - {tablename: REGION_control_data, filename: region.csv}
output_synthetic_population:
  household_id: hid
  households: {filename: homes.csv, columns: [hh_id, NP, code]}
  persons: {columns: [AGEP, job]}
"""
CONTROLS = """\ufefftarget,geography,seed_table,importance,control_field,expression
num_hh,TAZ,households,1000000000,HH,(households.WGTP > 0) & (households.WGTP < np.inf)
# Sizes and ages disagree, and the ages matter more.
one,TAZ,households,10,ONE,households.NP == 1
,,,,,
not_young,REGION,persons,1000000000,OLD,"~persons['AGEP'].isin([5, 6])"
"""
DATA = {
    "h.csv": "SERIALNO,PUMA,WGTP,NP,junk,code\n1,7,500,1,x,1.10\n2,7,500,2,y,1.20\n",
    "p.csv": "SERIALNO,{{ age }},job\n1,40,None\n2,,N/A\n2,70,cook\n",
    "x.csv": "TAZ,PUMA,REGION\n1,7,1\n2,7,1\n",
    "taz.csv": "TAZ,HH,ONE\n1,10,10\n2,10,10\n",
    "region.csv": "REGION,OLD\n1,38\n",
}


def set_up(folder, settings=SETTINGS, controls=CONTROLS):
    files = {"configs/settings.yaml": settings, "configs/controls.csv": controls}
    files["configs_mp/settings.yaml"] = "inherit_settings: true\nmultiprocess: true\n"
    for name, text in (files | {f"data/{name}": text for name, text in DATA.items()}).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder / "configs_mp"

"""Census tables in their publishers' layouts, counted from made-up people."""

import csv
import io
import zipfile

import numpy as np
import pandas as pd

_STARTS = [0, 5, 10, 15, 18, 20, 21, 22, 25, 30, 35, 40, 45, 50, 55, 60, 62, 65, 67, 70, 75, 80, 85]


def _band(low, end):
    if low == 0 or end == 200:
        return "Under 5 years" if low == 0 else "85 years and over"
    words = {1: f"{low}", 2: f"{low} and {low + 1}"}
    return f"{words.get(end - low, f'{low} to {end - 1}')} years"


ACS_BANDS = {_band(a, b): (a, b) for a, b in zip(_STARTS, [*_STARTS[1:], 200], strict=True)}
NOMIS_BANDS = {
    "Total": (0, 200),
    "Aged 15 years and under": (0, 16),
    "Aged 16 to 64 years": (16, 65),
    "Aged 16 years and over": (16, 200),
    "Aged 65 years and over": (65, 200),
}


def people(zones, n, seed=1):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {"zone": rng.choice(zones, n), "sex": rng.integers(1, 3, n), "age": rng.integers(0, 95, n)}
    )


def quoted(rows):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()


def _count(rows, sexes, ages):
    return int((rows["sex"].isin(sexes) & rows["age"].between(*ages, inclusive="left")).sum())


def acs_zip(persons):
    """B01001, whose margins are 3, and controlled for the total."""
    cells = {"Total:": ([1, 2], (0, 200))}
    for code, sex in enumerate(("Male", "Female"), 1):
        cells[f"Total:!!{sex}:"] = ([code], (0, 200))
        cells |= {f"Total:!!{sex}:!!{band}": ([code], ages) for band, ages in ACS_BANDS.items()}
    rows = [
        ["GEO_ID", "NAME", *(f"B01001_{n:03}{kind}" for n in range(1, 50) for kind in "EM"), ""],
        ["Geography", "Geographic Area Name"]
        + [f"{kind}!!{label}" for label in cells for kind in ("Estimate", "Margin of Error")]
        + [""],
    ]
    for zone, own in persons.groupby("zone"):
        counts = [text for cell in cells.values() for text in (str(_count(own, *cell)), "3")]
        rows.append(
            [f"1400000US{zone}", f"Tract {zone}; A County", counts[0], "*****", *counts[2:], ""]
        )
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("ACSDT5Y2022.B01001-Data.csv", quoted(rows).encode("utf-8-sig"))
        archive.writestr("ACSDT5Y2022.B01001-Column-Metadata.csv", "Column Name,Label\n")
        archive.writestr("ACSDT5Y2022.B01001-Table-Notes.txt", "Sex by Age")
    return packed.getvalue()


def nomis_bulk(persons):
    sexes = {"All persons": [1, 2], "Male": [1], "Female": [2]}
    cells = {
        f"Sex: {sex}; Age: {band}; measures: Value": (codes, ages)
        for sex, codes in sexes.items()
        for band, ages in NOMIS_BANDS.items()
    }
    return quoted(
        [["date", "geography", "geography code", *cells]]
        + [
            [2021, f"Ward {zone[-1]}", zone, *(_count(own, *cell) for cell in cells.values())]
            for zone, own in persons.groupby("zone")
        ]
    )


def nomis_query(households):
    kinds = ["No cars or vans", "1 car or van", "2 or more cars or vans"]
    top = [["TS045 - Car or van availability"], ["Crown Copyright [from Nomis on 1 May 2024]"]]
    top += [["Population :", "All households"], ["Units      :", "Households"], ["Date :", "2021"]]
    header = ["ward", "mnemonic", "Total: All households", *(f"{k} in household" for k in kinds)]
    rows = [
        [f"Ward {zone[-1]}", zone, len(own), *np.bincount(own["cars"].clip(0, 2)).tolist()]
        for zone, own in households.groupby("zone")
    ]
    notes = [["", "Records have been swapped between areas."], ["", "Small counts are affected."]]
    return quoted([[], *top, [], header, [], *rows, [], *notes, []])

"""How like the survey a simulated population is, and how much it gives away."""

from popsmith.report.content import Figure, Section, Table
from popsmith.report.run import Run

MOST_DISTANCES = 10


def fidelity(run: Run) -> Section | None:
    if not (mart := _mart_with(run, "fidelity", "noise")):
        return None
    subject = "concat_ws(' by ', variable, other_variable)"
    furthest = run.query(
        f"select {subject}, printf('%.3f', total_variation), printf('%.3f', noise), "
        f"if(is_beyond_noise, 'yes', 'no') from {mart} "
        f"order by is_beyond_noise desc, total_variation - noise desc, 1 limit {MOST_DISTANCES}"
    )
    headers = ["Variables", "Total variation", "Noise", "Well beyond noise"]
    parts: list[Figure | Table] = [Table("The distances furthest above noise", headers, furthest)]
    if members := run.query(
        f"select variable, survey_likeness, population_likeness from {mart} "
        "where survey_likeness is not null order by 1"
    ):
        caption = "Between two members: a number's correlation, or the share with the same category"
        parts.append(Table(caption, ["Variable", "Survey", "Population"], members))
    [(auc,)] = run.query(f"select max(classifier_auc) from {mart}")
    text = "Noise is the distance that two samples of these sizes from one population would have."
    if auc is not None:
        text += (
            f" A classifier tells simulated rows from surveyed ones with a score of {auc:.2f}, "
            "where 0.5 is guessing and 1 is always right."
        )
    return Section("Likeness to the survey", text, parts)


def disclosure(run: Run) -> Section | None:
    if not (mart := _mart_with(run, "disclosure_risk", "unique_households")):
        return None
    copies = run.query(
        "select keys, survey_uniques, replicated, unique_households, replicated_households "
        f"from {mart} order by length(keys), keys"
    )
    guesses = run.query(
        "select keys, most_exposed, attribute_disclosure, attribute_baseline "
        f"from {mart} where most_exposed is not null order by length(keys), keys"
    )
    headers = ["Keys", "Unique respondents", "Reproduced", "Unique households", "Reproduced whole"]
    parts: list[Figure | Table] = [Table("What recurs in the population", headers, copies)]
    if guesses:
        headers = ["Keys", "Most exposed", "From the population", "From other respondents"]
        parts.append(Table("The chance of guessing a respondent's answer", headers, guesses))
    return Section(
        "Disclosure risk",
        "Keys are the columns that an intruder is taken to know. Kept columns are copied, so their "
        "combinations recur. Low figures are no proof of privacy.",
        parts,
    )


def _mart_with(run: Run, name: str, column: str) -> str | None:
    """Runs of early releases lack these measures."""
    mart = run.mart(name)
    return mart if mart and column in (row[0] for row in run.query(f"describe {mart}")) else None

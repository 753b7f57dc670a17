"""How well the weights predict what they were not fitted to."""

from popsmith.report.content import Section, Table
from popsmith.report.run import Run


def left_out(run: Run) -> Section | None:
    if not (validation := run.mart("validation")):
        return None
    rows = run.query(
        "select control_group, geography, total, tae_fitted, tae_left_out, tae_scaled_survey, "
        f"printf('%.0f%%', 100 * improvement) from {validation} order by 1, 2"
    )
    headers = ["Group", "Level", "Targets", "Fitted", "Left out", "Scaled survey", "Improvement"]
    return Section(
        "Validation",
        "Each group was left out in turn. Its error then is a guide to the error of similar "
        "variables that have no controls. The scaled survey uses only each zone's size.",
        [Table("Total absolute error of the real weights", headers, rows)],
    )

"""People and contact layers, as Covasim numbers them."""

from popsmith.core.errors import PopsmithError, listing
from popsmith.core.settings import LABELS_FOR_WOMEN
from popsmith.core.sql_text import identifier, literal
from popsmith.export.marts import Marts
from popsmith.export.settings import Export
from popsmith.inputs.labels import Matching, folded, match_labels
from popsmith.inputs.tables import Table


def covasim_files(run: Marts, export: Export) -> dict[str, str]:
    """The SQL of each file, by name. A population without contacts has only its households."""
    population = run.population(export.population)
    persons = run.table(f"{population}_persons")
    age = persons.column(export.age or "age", "export.age")
    sex = persons.column(export.sex or persons.find("gender") or "sex", "export.sex")
    years = f"try_cast({identifier(age)} as double)"
    unusable = f"({years} between 0 and 150) is not true"
    if wrong := run.catalog.query(
        f"select distinct {identifier(age)} from {persons.sql} where {unusable} order by 1"
    ):
        raise PopsmithError(
            f"Covasim needs everyone's age in years, but column '{age}' of {persons.name} has "
            f"{listing(row[0] for row in wrong)}. Name another column as `age`, or recode it."
        )
    female = literal(_female(run, persons, sex, export.female))
    people = f"""
        select
            row_number() over (order by person_id) - 1 as uid,
            {years} as age,
            ({identifier(sex)}::varchar = {female})::integer as female,
            person_id,
            household_id
        from {persons.sql}
    """
    if f"{population}_contacts" in run.names:
        pairs = f"""
            select left(layer, 1) as layer, one.uid as p1, other.uid as p2
            from {run.table(f"{population}_contacts").sql} as contacts
            inner join people as one on contacts.person_id = one.person_id
            inner join people as other on contacts.contact_id = other.person_id
        """
    else:
        pairs = """
            select 'h' as layer, one.uid as p1, other.uid as p2
            from people as one
            inner join people as other using (household_id)
            where one.uid < other.uid
        """
    return {
        "people.csv": f"{people} order by uid",
        "layers.csv": f"with people as ({people}) {pairs} order by all",
    }


def _female(run: Marts, persons: Table, column: str, given: str | None) -> str:
    found = [row[0] for row in run.catalog.distinct_labels(persons, [column])]
    labels, source = (
        [label for label in found if label is not None],
        f"column '{column}' of {persons.name}",
    )
    if len(labels) < len(found) or len(labels) > 2:
        raise PopsmithError(
            f"Covasim knows two sexes, but {source} has {listing(found)}. Recode it."
        )
    if given:
        return match_labels(
            [given], labels, True, Matching("`female`", source, "all", f"It has {listing(labels)}.")
        )[given]
    if women := [label for label in labels if folded(label) in LABELS_FOR_WOMEN]:
        return women[0]
    raise PopsmithError(f"Which of {listing(labels)} in {source} are women? Give it as `female`.")

"""Reads a host's runs and published relations."""

from support.town import ZONES

PUBLISHED = "main_popsmith_published"


def zones_with(households):
    """The town's zones, grown or shrunk in zone A's single households."""
    return ZONES.replace("A,100,40", f"A,{households - 30},{households - 90}")


def statuses(host):
    return host.query("select status from main_popsmith_store.run_log order by run_id")[
        "status"
    ].tolist()


def published_size(host):
    """The number of households, on which all published relations have to agree."""
    sizes = host.query(
        f"""
        select count(*) from {PUBLISHED}.reweighted_households
        union select sum(integer_weight) from {PUBLISHED}.reweighted_weights
        union select sum(achieved) from {PUBLISHED}.fit_cells where is_hard
        union select part.row_count from (select unnest(outputs) as part from {PUBLISHED}.run)
        where part.name = 'reweighted_households'
        """
    )
    assert len(sizes) == 1, sizes
    return sizes.iloc[0, 0]


def stored_tables(host, mart="reweighted_households"):
    found = host.query(f"select table_name from duckdb_tables() where table_name ^@ '{mart}__'")
    return sorted(found["table_name"])

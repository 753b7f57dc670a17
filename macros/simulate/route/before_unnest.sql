{#
    The rows of a small table, all distinct, that are about to be unnested into a population.

    DuckDB reads a small table on one thread, and would run all that follows on that thread; the
    result of a DISTINCT is shared out. It also expects the result to stay small, and would build
    its hash tables from the population; the cross join is with one row that it takes for a billion.
#}
{% macro before_unnest(relation) -%}
    select originals.*
    from (select distinct * from {{ relation }}) as originals
    cross join (select 1 from range(1000000000) limit (select 1))
{%- endmacro %}

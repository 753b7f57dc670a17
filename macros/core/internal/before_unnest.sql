{#
    The rows of a small table, all distinct, that are about to be unnested into a population.

    DuckDB expects the result to stay small, and would build its hash tables from the population;
    the cross join is with one row that it takes for a billion. It would also run everything that
    follows a small table on one thread; the result of the DISTINCT is shared among all.
#}
{% macro before_unnest(relation) -%}
    select distinct originals.*
    from {{ relation }} as originals
    cross join (select 1 from range(1000000000) limit (select 1))
{%- endmacro %}

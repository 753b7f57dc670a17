{# One `measure` of a select with a row per `grp`, after the `by` columns. #}
{% macro group_measure(by_group, measure) -%}
    select {{ popsmith.by_columns() }}, measured.{{ measure }}
    from ({{ by_group }}) as measured
    order by measured.grp
{%- endmacro %}


{# One `measure` of a select over `column_pairs`, with a row for each pair of names. #}
{% macro pair_matrix(by_pair, columns, measure) -%}
    select
        {{ popsmith.by_columns('own') }},
        {{ popsmith.column_name(columns, 'pairs.of_x') }} as column_x,
        {{ popsmith.column_name(columns, 'pairs.of_y') }} as column_y,
        pairs.{{ measure }}
    from (select grp.own, grp.of_x, grp.of_y, {{ measure }} from ({{ by_pair }})) as pairs
    order by pairs.own, pairs.of_x, pairs.of_y
{%- endmacro %}


{# Joins the CTEs popsmith_original and popsmith_synthetic on `grp`. `measures` is SQL on both, by name. #}
{% macro compared_groups(measures) -%}
    select {{ popsmith.by_columns() }}, compared.* exclude (grp)
    from (
        select
            coalesce(old.grp, new.grp) as grp,
            {%- for name, sql in measures.items() %}
            {{ sql }} as {{ name }}{{ ',' if not loop.last }}
            {%- endfor %}
        from popsmith_original as old
        full join popsmith_synthetic as new on old.grp is not distinct from new.grp
    ) as compared
    order by compared.grp
{%- endmacro %}

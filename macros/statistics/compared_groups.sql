{# Joins the CTEs popsmith_original and popsmith_synthetic on `grp`. `measures` is SQL on both, by name. #}
{% macro compared_groups(measures) -%}
    select grp.*, compared.* exclude (grp)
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

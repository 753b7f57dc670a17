{# Per attribute and role: its levels, and how often it did not apply or was missing. #}
{% macro preparation_attributes(plan, rows) -%}
    with popsmith_counted as (
        select
            count(*) as n,
            [
                {%- for entry in plan.attributes %}
                (
                    {{ popsmith.literal(entry.attribute) }},
                    {{ popsmith.literal(entry.role) }},
                    {{ popsmith.literal(entry.column) }},
                    count(distinct {{ popsmith.identifier(entry.column) }}),
                    coalesce(count_if({{ entry.not_applicable }}), 0),
                    coalesce(count_if({{ entry.missing }}), 0)
                ),
                {%- endfor %}
            ]::struct(
                attribute varchar, role varchar, column_name varchar,
                levels bigint, not_applicable bigint, missing bigint
            )[] as entries
        from {{ rows }}
    )

    select
        * exclude (n),
        100 * not_applicable / nullif(n, 0) as percent_not_applicable,
        100 * missing / nullif(n, 0) as percent_missing
    from (select unnest(entries, recursive := true), n from popsmith_counted)
{%- endmacro %}

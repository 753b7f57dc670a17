{# The cells of every `tabulate` step. #}
{% macro preparation_crosstabs(plan, rows) -%}
    select null::varchar as crosstab, null::varchar as row_value, null::varchar as column_value, 0::bigint as records
    where false
    {%- for crosstab in plan.crosstabs %}
    union all
    select {{ popsmith.literal(crosstab.name) }}, cell['row']::varchar, cell['column']::varchar, count(*)
    from (select {{ crosstab.cell }} as cell from {{ rows }})
    where cell is not null
    group by cell
    {%- endfor %}
    order by all
{%- endmacro %}

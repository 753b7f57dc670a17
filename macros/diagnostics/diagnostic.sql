{# The select list of a row of the diagnostics mart. All but `step` and `code` are SQL. #}
{% macro diagnostic(
    step, code, message,
    table='null', column='null', geography='null', zone='null', control_group='null', amount='null',
    code_sql=none
) -%}
    select
        {{ popsmith.literal(step) }} as step,
        {{ code_sql or popsmith.literal(code) }} as code,
        ({{ table }})::varchar as table_name,
        ({{ column }})::varchar as column_name,
        ({{ geography }})::varchar as geography,
        ({{ zone }})::varchar as zone,
        ({{ control_group }})::varchar as control_group,
        ({{ amount }})::double as amount,
        ({{ message }})::varchar as message
{%- endmacro %}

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


{# SQL for a message. In the joined parts, {name} stands for the SQL given under that name, or else for that column. #}
{% macro sentence() -%}
    {%- set pieces, values = [], kwargs -%}
    {%- for piece in modules.re.split('[{](\\w+)[}]', varargs | join(' ')) -%}
        {%- do pieces.append(popsmith.literal(piece) if loop.index is odd else values.get(piece, piece)) -%}
    {%- endfor -%}
    concat({{ pieces | join(', ') }})
{%- endmacro %}


{# SQL for a number as a message shows it: 12, not 12.0. #}
{% macro number_text(value) -%}
    printf('%.10g', ({{ value }})::double)
{%- endmacro %}


{# SQL for how a message names the row's `geography` and `zone`. #}
{% macro zone_text() -%}
    if(geography = 'all' and zone = 'all', 'the whole population', concat(geography, ' ', zone))
{%- endmacro %}


{# Prints the largest few warnings of each kind. They are dbt warnings, so --warn-error applies. #}
{% macro print_diagnostics(diagnostics, most_per_code=5) -%}
    {%- if execute and flags.WHICH not in ('compile', 'generate') -%}
        {%- set query -%}
            select
                code,
                count(*) as found,
                to_json(list(message order by abs(amount) desc, message)[:{{ most_per_code }}])::varchar as messages
            from {{ diagnostics }}
            group by step, code
            order by step, code
        {%- endset -%}
        {%- for code, found, messages in run_query(query).rows -%}
            {%- set lines = fromjson(messages) -%}
            {%- if found > most_per_code -%}
                {%- do lines.append((found - most_per_code) ~ ' more like these are in the diagnostics table.') -%}
            {%- endif -%}
            {%- do exceptions.warn('popsmith warning (' ~ code ~ '):\n  ' ~ lines | join('\n  ')) -%}
        {%- endfor -%}
    {%- endif -%}
{%- endmacro %}

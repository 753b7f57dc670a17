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

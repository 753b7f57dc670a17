{# A run's row, by id, label, 'latest' or 'published'. #}
{% macro find_run(store, run) -%}
    {%- set names = popsmith.run_names(store) -%}
    {%- set found = popsmith.fetch(
        'from ' ~ store.run_log ~ ' semi join (from (' ~ names ~ ') where name = ' ~ popsmith.literal(run | string)
        ~ ') using (run_id)'
    ) -%}
    {%- if not found -%}
        {%- set known = popsmith.fetch('from (' ~ names ~ ') order by run_id desc, name limit 12') -%}
        {%- do exceptions.raise_compiler_error(
            "There is no run '" ~ run ~ "', or it was pruned. The newest are: " ~ known | join(', ', attribute='name')
                ~ '.'
        ) -%}
    {%- endif -%}
    {{ return(found[0]) }}
{%- endmacro %}

{% macro label_run(run, label) -%}
    {%- set store = popsmith.require_store() -%}
    {%- set taken = 'from ' ~ store.run_log ~ ' where scenario = ' ~ popsmith.literal(popsmith.check_label(label)) -%}
    {%- if popsmith.fetch(taken) -%}
        {%- do exceptions.raise_compiler_error("A run cannot be labelled '" ~ label ~ "': that is a scenario.") -%}
    {%- endif -%}
    {%- do run_query(
        'begin transaction; update ' ~ store.run_log ~ ' set label = ' ~ popsmith.literal(popsmith.check_label(label))
        ~ ' where run_id = ' ~ popsmith.find_run(store, run).run_id
    ) -%}
    {%- do run_query(popsmith.define_from_run(store) ~ ' commit;') -%}
{%- endmacro %}

{% macro label_run(run, label) -%}
    {%- set store = popsmith.require_store() -%}
    {%- do run_query(
        'begin transaction; update ' ~ store.run_log ~ ' set label = ' ~ popsmith.literal(popsmith.check_label(label))
        ~ ' where run_id = ' ~ popsmith.find_run(store, run).run_id
    ) -%}
    {%- do run_query(popsmith.define_from_run(store) ~ ' commit;') -%}
{%- endmacro %}

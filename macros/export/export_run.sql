{% macro export_run(run='published') -%}
    {%- set store = popsmith.require_store() -%}
    {%- set record = popsmith.find_run(store, run) -%}
    {%- set paths = popsmith.ask_python('export.files:export_run', {
        'record': record,
        'options': popsmith.resolved(kwargs),
        'marts': popsmith.marts_of(store, record),
        'store': store.schema,
    }, tables={}) -%}
    {%- do log('popsmith exported run ' ~ record.run_id ~ ': ' ~ paths | join(', ') ~ '.', info=true) -%}
    {%- if record.status != 'passed' -%}
        {%- do exceptions.warn('popsmith warning: run ' ~ record.run_id ~ ' is ' ~ record.status ~ '.') -%}
    {%- endif -%}
{%- endmacro %}

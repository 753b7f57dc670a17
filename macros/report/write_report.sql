{% macro write_report(run='latest') -%}
    {%- set store = popsmith.require_store() -%}
    {%- set record = popsmith.find_run(store, run) -%}
    {%- if record.settings is not mapping %}{% do record.update({'settings': {}}) %}{% endif -%}
    {%- do popsmith.ensure_functions() -%}
    {%- set path = popsmith.ask_python(
        'report.page:write_report',
        {
            'options': dict(record.settings.report or {}, **kwargs),
            'record': record,
            'store': store.schema,
            'functions': store.marts,
            'survey_tables': popsmith.survey_of_run(store, record),
        },
        tables={}
    ) -%}
    {%- do log('popsmith wrote the report on run ' ~ record.run_id ~ ' to ' ~ path ~ '.', info=true) -%}
{%- endmacro %}

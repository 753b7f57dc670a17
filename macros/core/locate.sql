{# Where a table named in the settings is: a file, `source.table`, `package:model` or a model. #}
{% macro locate(table) -%}
    {%- set extensions = '(csv|tsv|txt)(\\.gz)?|parquet|xls[xmb]?|ods|z?sav|dta|sas7bdat|xpt|rds|rda(ta)?' -%}
    {%- if table is not string -%}
        {%- set relation = table -%}
    {%- elif modules.re.search('(?i)\\.(' ~ extensions ~ ')$', table) -%}
        {%- set folder = var('popsmith_data_folder', none) -%}
        {%- set is_absolute = modules.re.match('[/\\\\]|[A-Za-z]:[/\\\\]', table) -%}
        {%- set settings = popsmith.settings() -%}
        {{ return({
            'file': table if is_absolute or not folder else folder ~ '/' ~ table,
            'folder': folder,
            'files': settings.get('files') if settings is mapping else none,
        }) }}
    {%- elif '.' in table -%}
        {%- set relation = source(*table.split('.', 1)) -%}
    {%- elif ':' in table -%}
        {%- set relation = ref(*table.split(':', 1)) -%}
    {%- else -%}
        {#- Naming the root project spares the user dbt's warning about a package that refers to it. -#}
        {%- set relation = ref(project_name, table) -%}
    {%- endif -%}
    {%- if execute and relation.is_cte -%}
        {%- do exceptions.raise_compiler_error(
            "popsmith has to inspect " ~ table ~ ", which is ephemeral. Make it a view or a table."
        ) -%}
    {%- endif -%}
    {{ return({'relation': relation}) }}
{%- endmacro %}

{# Where a table named in the settings is: a file, `source.table`, `package:model` or a model. #}
{% macro locate(table) -%}
    {%- set extensions = '(csv|tsv|txt|dat|parquet|xls[xmb]?|ods|z?sav|dta|sas7bdat|xpt|rds|rda(ta)?)(\\.gz)?|zip' -%}
    {%- if table is not string -%}
        {%- set relation = table -%}
    {%- elif modules.re.search('(?i)\\.(' ~ extensions ~ ')$', table) and not popsmith.is_source(table) -%}
        {%- set folder = var('popsmith_data_folder', none) -%}
        {%- set is_absolute = modules.re.match('[/\\\\]|[A-Za-z]:[/\\\\]', table) -%}
        {{ return({
            'file': table if is_absolute or not folder else folder ~ '/' ~ table,
            'folder': folder,
            'files': popsmith.setting('files'),
            'project': invocation_args_dict.get('project_dir') if execute else none,
        }) }}
    {%- elif modules.re.search('[/\\\\{]', table) -%}
        {#- No model has such a name, and a `ref` to one that is missing would stop the whole project. -#}
        {%- if execute -%}
            {%- do exceptions.raise_compiler_error(
                "The table '" ~ table ~ "' is no model or source, and does not have a data file's extension."
            ) -%}
        {%- endif -%}
        {{ return({}) }}
    {%- elif model.name == 'stg_plan' and modules.re.match('popsmith:(assembled|reweighted|simulated)_', table) -%}
        {#- A `ref` would make a cycle, which stops dbt before it can say anything of use. -#}
        {%- if execute -%}
            {%- do exceptions.raise_compiler_error(
                'The settings name ' ~ table ~ ', which is built from them. To fit assembled people to a table of '
                ~ 'household sizes, use assemble.households. Otherwise call a macro on it in a model of your own.'
            ) -%}
        {%- endif -%}
        {{ return({}) }}
    {%- elif '.' in table -%}
        {%- set relation = source(*table.split('.', 1)) -%}
    {%- elif ':' in table -%}
        {%- set relation = ref(*table.split(':', 1)) -%}
    {%- else -%}
        {#- Naming the root project spares the user dbt's warning about a package that refers to it. -#}
        {%- set relation = ref(project_name, table) -%}
    {%- endif -%}
    {%- if popsmith.is_fixture(relation) -%}
        {{ return(popsmith.locate_fixture(relation)) }}
    {%- elif execute and relation.is_cte -%}
        {%- do exceptions.raise_compiler_error(
            "popsmith has to inspect " ~ table ~ ", which is ephemeral. Make it a view or a table."
        ) -%}
    {%- endif -%}
    {{ return({'relation': relation}) }}
{%- endmacro %}


{# Where a macro's own input is: a relation, or the name of a CTE. #}
{% macro locate_input(relation) -%}
    {%- if popsmith.is_fixture(relation) -%}
        {{ return(popsmith.locate_fixture(relation)) }}
    {%- elif relation is string or relation.is_cte -%}
        {{ return({'cte': relation | string}) }}
    {%- endif -%}
    {{ return({'relation': relation}) }}
{%- endmacro %}


{% macro is_fixture(relation) -%}
    {{ return(execute and model.resource_type == 'unit_test' and relation is not string and relation.is_cte) }}
{%- endmacro %}


{# The rows that stand for a relation in one of dbt's unit tests. #}
{% macro locate_fixture(relation) -%}
    {{ return({'relation': popsmith.ask_python('inputs.fixtures:fixture_sql', {
        'folders': [invocation_args_dict.project_dir, flags.TARGET_PATH or 'target'],
        'invocation_id': invocation_id,
        'test': model.unique_id,
        'cte': relation.identifier,
    }, tables={})}) }}
{%- endmacro %}


{#
    Finds every table that the settings name, and adds its location to `tables`. Returns the
    settings with each table as plain text. It accepts any shape: Python does the checking.
#}
{% macro locate_tables(settings, tables) -%}
    {%- if settings is mapping -%}
        {%- set named = {} -%}
        {%- for key, value in settings.items() -%}
            {%- set is_relation = value is not string and value.identifier is defined -%}
            {%- set names_table = key in ('table', 'households', 'persons', 'standard_errors', 'margins_of_error') -%}
            {%- if names_table and (is_relation or (value is string and value)) -%}
                {%- set name = value | string -%}
                {%- if name not in tables %}{% do tables.update({name: popsmith.locate(value)}) %}{% endif -%}
                {%- do named.update({key: name}) -%}
            {%- elif value is mapping
                and key in ('columns', 'by', 'labels', 'importance', 'scale', 'tolerance', 'files', 'prepare') -%}
                {#- The keys below these are the user's own names. `prepare` has a plan of its own. -#}
                {%- do named.update({key: value}) -%}
            {%- else -%}
                {%- do named.update({key: popsmith.locate_tables(value, tables)}) -%}
            {%- endif -%}
        {%- endfor -%}
        {{ return(named) }}
    {%- elif settings is sequence and settings is not string -%}
        {%- set named = [] -%}
        {%- for value in settings %}{% do named.append(popsmith.locate_tables(value, tables)) %}{% endfor -%}
        {{ return(named) }}
    {%- endif -%}
    {{ return(settings) }}
{%- endmacro %}


{# Whether a name such as `geo.zip` is one of the project's sources, and not a file. #}
{% macro is_source(table) -%}
    {%- for node in (graph.sources.values() if execute and graph else []) if node.source_name ~ '.' ~ node.name == table -%}
        {{ return(true) }}
    {%- endfor -%}
    {{ return(false) }}
{%- endmacro %}

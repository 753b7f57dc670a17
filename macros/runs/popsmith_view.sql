{# A view, replaced in one statement. dbt's own builds it aside and renames it, which takes longer. #}
{% materialization popsmith_view, adapter='duckdb' %}
    {%- do popsmith.begin_model('view') -%}
    {%- call statement('main') -%}
        create or replace view {{ this }} as (
            {{ compiled_code }}
        );
        {{ popsmith.check_contract(this) }}
    {%- endcall -%}
    {{ return(popsmith.end_model('view')) }}
{% endmaterialization %}

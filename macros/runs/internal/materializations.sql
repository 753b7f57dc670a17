{# A table that each build replaces. Its builds are logged, so that stale marts can be told. #}
{% materialization popsmith_work, adapter='duckdb' %}
    {{ return(popsmith.build_model()) }}
{% endmaterialization %}


{# A table that is kept per run. It is written once, in the store, and the model's own name is a view of it. #}
{% materialization popsmith_mart, adapter='duckdb' %}
    {{ return(popsmith.build_model()) }}
{% endmaterialization %}


{# A view, replaced in one statement. dbt's own builds it aside and renames it, which takes longer. #}
{% materialization popsmith_view, adapter='duckdb' %}
    {{ return(popsmith.build_model()) }}
{% endmaterialization %}

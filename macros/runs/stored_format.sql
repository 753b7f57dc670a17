{# The format version of this warehouse's store, or none if it has no store yet. #}
{% macro stored_format() -%}
    {%- set store = popsmith.store() -%}
    {%- if 'format' not in popsmith.relations_in(store.name, 'tables') %}{{ return(none) }}{% endif -%}
    {{ return(popsmith.fetch('select version from ' ~ store.format)[0].version) }}
{%- endmacro %}

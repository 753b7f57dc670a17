{% macro settings_digest() -%}
    {{ return(local_md5(tojson([popsmith.settings(), var('popsmith_data_folder', none), popsmith.version()]))) }}
{%- endmacro %}

{# `key` is SQL. #}
{% macro refuse_bad_keys(relation, key, source) -%}
    {{ popsmith.refuse(
        'select ' ~ key ~ ' from ' ~ relation ~ ' group by all having count(*) > 1 or ' ~ key ~ ' is null',
        'Each row needs an id of its own, but in ' ~ source ~ ' these are repeated or missing',
        'Remove the duplicates, or name a column that is unique.'
    ) }}
{%- endmacro %}

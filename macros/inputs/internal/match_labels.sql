{#
    A select of (given, known): each distinct value of `given`, as text, with the value of `known`
    that it means. Both are selects of one column. `require` is explained in popsmith.labels.
#}
{% macro match_labels(given, known, given_source, known_source, require, fix='') -%}
    {% call popsmith.udf_rows() %}
    select popsmith_match_labels(
        (
            select list({'label': label::varchar, 'is_text': typeof(label) = 'VARCHAR'})
            from (select distinct label from ({{ given }}) as given (label) where label is not null)
        ),
        (
            select list({'label': label::varchar})
            from (select distinct label from ({{ known }}) as known (label) where label is not null)
        ),
        {{ popsmith.literal(tojson({
            'given_source': given_source, 'known_source': known_source, 'require': require, 'fix': fix
        })) }}
    ) as answer
    {% endcall %}
{%- endmacro %}

{# One `measure` of a select over `column_pairs`, with a row for each pair of names. #}
{% macro pair_matrix(by_pair, columns, measure) -%}
    select
        own.*,
        {{ popsmith.column_name(columns, 'pairs.of_x') }} as column_x,
        {{ popsmith.column_name(columns, 'pairs.of_y') }} as column_y,
        pairs.{{ measure }}
    from (select grp.own, grp.of_x, grp.of_y, {{ measure }} from ({{ by_pair }})) as pairs
    order by pairs.own, pairs.of_x, pairs.of_y
{%- endmacro %}

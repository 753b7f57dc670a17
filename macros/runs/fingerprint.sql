{# One row: `fingerprint`, which depends on the columns and values but not on row order, and `row_count`. #}
{% macro fingerprint(relation) -%}
    select
        md5(concat_ws(
            '/',
            (select to_json(list([column_name, column_type] order by column_name)) from (describe from {{ relation }})),
            count(*),
            sum(hash(hash(*columns(*))))
        )) as fingerprint,
        count(*) as row_count
    from {{ relation }}
{%- endmacro %}

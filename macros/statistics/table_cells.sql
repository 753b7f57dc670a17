{# Every `grp` with every `cell` that the categories in the CTE `counts` can form, as `missing` asks. #}
{% macro table_cells(counts, columns, missing) -%}
    with seen as (
        select cell from {{ counts }}
        union all
        select null where {{ popsmith.literal(missing) }} = 'always'
    ),

    combinations as (
        {{ popsmith.spliced_select([
            'select struct_pack(', {'names': columns}, ') as cell, ',
            {'names': columns, 'each': 'source.@ is null', 'between': ' or '}, ' as has_null from (select * from ',
            {'names': columns, 'each': '(select distinct seen.cell.@ from seen)', 'between': ' cross join '},
            ') as source',
        ]) }}
    )

    select grp, cell
    from (select distinct grp from {{ counts }})
    cross join combinations
    where
        not (has_null and {{ popsmith.literal(missing) }} = 'drop')
        and {{ popsmith.refuse_bad_argument(
            'missing', [missing], "given in ('drop', 'ifany', 'always')", "'drop', 'ifany' or 'always'"
        ) }}
{%- endmacro %}

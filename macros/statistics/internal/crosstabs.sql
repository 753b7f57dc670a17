{# The weight `w` in each `grp` and `cell`, a struct of the columns' values. #}
{% macro cell_counts(relation, columns, weight, by) -%}
    {%- set cell = 'struct_pack(' ~ popsmith.spliced_names(columns, '@ := ' ~ popsmith.without_nan('@')) ~ ')' -%}
    select grp, cell, {{ popsmith.precise_sum('w') }} as w
    from ({{ popsmith.weighted_rows(relation, weight, by, more={'cell': cell}, reads=columns) }})
    group by grp, cell
{%- endmacro %}


{# Every `grp` with every `cell` that the categories in the CTE `counts` can form, as `missing` asks. #}
{% macro table_cells(counts, columns, missing) -%}
    {%- set combinations -%}
        select
            struct_pack({{ popsmith.spliced_names(columns) }}) as cell,
            {{ popsmith.spliced_names(columns, 'source.@ is null', ' or ') }} as has_null
        from (
            select *
            from {{ popsmith.spliced_names(columns, '(select distinct seen.cell.@ from seen)', ' cross join ') }}
        ) as source
    {%- endset -%}
    with seen as (
        select cell from {{ counts }} where w > 0
        union all
        select null where {{ popsmith.literal(missing) }} = 'always'
    ),

    combinations as (
        {{ popsmith.spliced_select(combinations) }}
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

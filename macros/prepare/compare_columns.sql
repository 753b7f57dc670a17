{% macro compare_columns(left, right) -%}
    select
        coalesce(one.column_name, other.column_name) as column_name,
        case
            when other.column_name is null then 'left'
            when one.column_name is null then 'right'
            else 'both'
        end as found_in,
        one.column_type as left_type,
        other.column_type as right_type
    from (describe select * from {{ left }}) as one
    full join (describe select * from {{ right }}) as other on lower(one.column_name) = lower(other.column_name)
    order by all
{%- endmacro %}

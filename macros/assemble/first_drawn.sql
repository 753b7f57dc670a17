{#
    The `wanted` people with the lowest draws in each of `cells`, numbered as `place`. Sorting is the
    cost, so a count by slices of (0, 1) first rules out those who cannot be among them.
#}
{% macro first_drawn(people, cells, keys) -%}
    {%- set keys, slice = keys | join(', '), '(draw * 16)::utinyint' -%}
    with slices as (
        select *
        from (select {{ keys }}, {{ slice }} as slice, count(*) as in_slice from {{ people }} group by all)
        inner join (select {{ keys }}, wanted from {{ cells }}) using ({{ keys }})
        qualify sum(in_slice) over (partition by {{ keys }} order by slice) - in_slice < wanted
    ),

    cutoffs as materialized (
        select {{ keys }}, wanted, max(slice) as last_slice, row_number() over ()::integer as cell
        from slices
        group by {{ keys }}, wanted
    )

    select {{ people }}.*, row_number() over (partition by cell order by draw, id) as place
    from {{ people }}
    inner join cutoffs using ({{ keys }})
    where {{ slice }} <= last_slice
    qualify place <= wanted
{%- endmacro %}

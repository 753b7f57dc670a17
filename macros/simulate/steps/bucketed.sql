{#
    A fit's intervals, each repeated for the buckets of (0, 1) that it touches. A draw then finds
    its interval by a hash join on the bucket, with no search through a list.
#}
{% macro bucketed(fit, intervals, buckets) -%}
    select
        piece.*,
        unnest(range(floor(piece.lower * buckets)::bigint, ceil(piece.upper * buckets)::bigint)) as bucket
    from (select unnest({{ intervals }}) as piece, {{ buckets }} as buckets from {{ fit }})
{%- endmacro %}

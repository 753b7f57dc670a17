{#
    A select of intervals, each repeated for the `buckets` of (0, 1) that it touches. A draw then
    finds its interval by a hash join on the bucket, with no search through a list.
#}
{% macro bucketed(intervals, buckets) -%}
    select *, unnest(range(floor(lower * {{ buckets }})::bigint, ceil(upper * {{ buckets }})::bigint)) as bucket
    from ({{ intervals }})
{%- endmacro %}

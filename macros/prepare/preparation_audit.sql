{# Per rule and column, the rows changed. A row left out counts under the first rule of `keep` that it fails. #}
{% macro preparation_audit(plan, rows) -%}
    {%- set entries = [] -%}
    {%- for rule, _ in plan.keep %}{% do entries.append({'step': 'keep', 'rule': rule, 'column': none}) %}{% endfor -%}
    {%- do entries.extend(plan.audit) -%}
    {#- Each list ends in count(*), which keeps it an aggregate when it has no rules. #}
    with popsmith_left_out as (
        select [
            {%- for _, condition in plan.keep %}
            count_if(
                {%- for _, earlier in plan.keep[:loop.index0] %}{{ earlier }} and {% endfor -%}
                {{ condition }} is not true
            ),
            {%- endfor %}
            count(*)
        ]::bigint[] as counts
        from {{ plan.source.sql }}
    ),

    popsmith_changed as (
        select [{% for entry in plan.audit %}count_if({{ entry.flag }}), {% endfor %}count(*)]::bigint[] as counts
        from {{ rows }}
    ),

    entries as (
        select
            unnest(range(1, {{ entries | length + 1 }})) as position,
            {%- for name in ['step', 'rule', 'column'] %}
            unnest({{ popsmith.literal(entries | map(attribute=name) | list) }}::varchar[]) as "{{ name }}",
            {%- endfor %}
            unnest(popsmith_left_out.counts[:-2] || popsmith_changed.counts[:-2]) as changed
        from popsmith_left_out, popsmith_changed
    )

    select
        step,
        rule,
        "column" as column_name,
        coalesce(sum(changed), 0)::bigint as rows_changed,
        row_number() over (order by min(position)) as position
    from entries
    group by step, rule, "column"
    order by position
{%- endmacro %}

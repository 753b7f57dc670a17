{# The rows of `source` with a step's columns, from the interval that each row's draw falls in. #}
{% macro draw_step(source, step) -%}
    {%- set draw = 'population._popsmith_draw' -%}
    {%- set buckets = '(select buckets from ' ~ step.name ~ ')' -%}
    {%- set within = '((' ~ draw ~ ' - piece.lower) / (piece.upper - piece.lower))' -%}
    select
        population.* exclude (_popsmith_draw),
        {%- if step.kind == 'continuous' %}
        {{ popsmith.drawn_amount(step, within) }} as {{ popsmith.identifier(step.columns[0]) }},
        piece.typical as _{{ step.name }}_class,
        {%- if step.options.keep_class %}
        piece.label as {{ popsmith.identifier(step.columns[0] ~ '_class') }},
        {%- endif %}
        {%- else %}
        {%- for column in step.columns %}
        {%- if step.kind == 'components' %}
        coalesce(piece.value_{{ loop.index }}, 0) * population.{{ popsmith.identifier(step.total) }} + 0
        {%- else %}
        piece.value_{{ loop.index }}
        {%- endif %} as {{ popsmith.identifier(column) }},
        {%- endfor %}
        {%- endif %}
    from (
        select *, {{ '_popsmith_zone_draw' if step.kind == 'zones' else popsmith.spread_draw(step) }} as _popsmith_draw
        from {{ source }}
    ) as population
    left join ({{ popsmith.bucketed(popsmith.fit_pieces(step.name), buckets) }}) as piece
        on floor({{ draw }} * {{ buckets }})::bigint = piece.bucket
        {%- for variable in step.variables %}
        and population.{{ popsmith.identifier(variable.column) }} is not distinct from piece.key_{{ loop.index }}
        {%- endfor %}
        and {{ draw }} >= piece.lower and {{ draw }} < piece.upper
    {%- if step.kind == 'continuous' and step.options.method != 'multinom' %}
    {%- set buckets = '(select error_buckets from ' ~ step.name ~ ')' %}
    left join ({{ popsmith.bucketed('select unnest(errors, max_depth := 2) from ' ~ step.name, buckets) }}) as error
        on piece.error_set = error.owner
        and floor({{ within }} * {{ buckets }})::bigint = error.bucket
        and {{ within }} >= error.lower and {{ within }} < error.upper
    {%- endif %}
{%- endmacro %}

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


{#
    SQL for a row's draw in a step. Rows of one cell have neighbouring ranks, and the multiples of
    the step's stride spread them evenly over (0, 1): stratified draws without a sort. The random
    shift makes each draw uniform, and independent of the row's draws in other steps.
#}
{% macro spread_draw(step) -%}
    {%- set ticks = '_popsmith_' ~ step.level ~ '_rank::ubigint * ' ~ step.stride ~ '::ubigint' -%}
    ((({{ ticks }} + {{ step.shift }}::ubigint) & 4294967295::ubigint)::double + 0.5) / 4294967296
{%- endmacro %}


{#
    A select of intervals, each repeated for the `buckets` of (0, 1) that it touches. A draw then
    finds its interval by a hash join on the bucket, with no search through a list.
#}
{% macro bucketed(intervals, buckets) -%}
    select *, unnest(range(floor(lower * {{ buckets }})::bigint, ceil(upper * {{ buckets }})::bigint)) as bucket
    from ({{ intervals }})
{%- endmacro %}


{# For `draw_step`: SQL for the value at the position `within` of the class that was drawn. #}
{% macro drawn_amount(step, within) -%}
    {%- set options = step.options -%}
    {%- set regressed = 'piece.location + error.outcome' -%}
    {%- if options.method == 'lm' and options.errors == 'normal' -%}
        {#- Box and Muller's transform of two uniform draws. -#}
        {%- set angle = popsmith.uniform(
            'population._popsmith_' ~ step.level ~ '_rank', 'simulate/normal/' ~ step.columns[0], step.seed
        ) -%}
        {%- set regressed = 'piece.location + piece.spread * sqrt(-2 * ln(' ~ within ~ ')) * cos(2 * pi() * '
            ~ angle ~ ')' -%}
    {%- endif -%}
    {%- if options.method == 'lm' and options.log -%}
        {%- set regressed = 'exp(' ~ regressed ~ ') - ' ~ popsmith.literal(options.const or 0) -%}
    {%- endif -%}
    {#- Rules were checked at the ends of the class, so they hold only between them. -#}
    {%- if step.rules -%}
        {%- set regressed = 'least(greatest(' ~ regressed ~ ', piece.low), piece.high)' -%}
    {%- endif -%}
    {%- set is_whole = '(select is_whole from ' ~ step.name ~ ')' -%}
    {#- Whole values are rounded down, from a range that is one wider or a prediction raised by a half. -#}
    {%- set amount -%}
        case piece.kind
            when 'uniform' then piece.low + (piece.high - piece.low + {{ is_whole }}::integer) * {{ within }}
            when 'pareto'
                then piece.low + piece.scale / piece.shape * (pow(1 - {{ within }} * piece.mass, -piece.shape) - 1)
            {%- if options.method != 'multinom' %}
            when 'regression' then {{ regressed }} + {{ is_whole }}::integer / 2
            {%- endif %}
        end
    {%- endset -%}
    {%- if options.method == 'poisson' -%}
        floor({{ amount }})::bigint
    {%- else -%}
        if({{ is_whole }}, floor({{ amount }}), {{ amount }})
    {%- endif -%}
{%- endmacro %}

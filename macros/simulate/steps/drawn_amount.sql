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
    {%- set amount -%}
        case piece.kind
            when 'uniform' then piece.low + (piece.high - piece.low) * {{ within }}
            when 'pareto'
                then piece.low + piece.scale / piece.shape * (pow(1 - {{ within }} * piece.mass, -piece.shape) - 1)
            {%- if options.method == 'lm' and options.log %}
            when 'regression' then exp({{ regressed }}) - {{ popsmith.literal(options.const or 0) }}
            {%- elif options.method != 'multinom' %}
            when 'regression' then {{ regressed }}
            {%- endif %}
        end
    {%- endset -%}
    {%- if options.method == 'poisson' -%}
        ({{ amount }})::bigint
    {%- else -%}
        if((select is_whole from {{ step.name }}), round({{ amount }}), {{ amount }})
    {%- endif -%}
{%- endmacro %}

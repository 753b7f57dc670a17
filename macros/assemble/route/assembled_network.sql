{# The route's social network. #}
{% macro assembled_network(plan, people) -%}
    {{ popsmith.social_network(
        people | string, **popsmith.macro_options(plan.assemble.network[0], ['mean_degree', 'steps'])
    ) }}
{%- endmacro %}

{# For `from_plan`: runs a staging step on the corrected table in place of the user's own. #}
{% macro from_corrected_survey(plan, corrected, step) -%}
    {%- if corrected %}{% do plan.survey[plan.heaping.table].update({'sql': corrected | string}) %}{% endif -%}
    {{ step(plan, *varargs) }}
{%- endmacro %}

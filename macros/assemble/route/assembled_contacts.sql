{# The layers of every kind of place that the route has. #}
{% macro assembled_contacts(plan, persons, network) -%}
    {{ popsmith.contact_layers(persons | string, network, **dict(
        plan.assemble.contacts[0],
        household='household_id',
        school='school_id' if plan.assemble.schools else none,
        employer='employer_id' if plan.assemble.employers else none
    )) }}
{%- endmacro %}

{% macro survey_diagnostics(plan, households) -%}
    {%- set survey = plan.survey -%}
    {%- set table = (survey.households or survey.persons).name -%}
    {%- set weighs_persons = survey.weight and survey.weight.table == 'persons' -%}
    {%- set checks = [
        ('household_without_persons', survey.persons and '_popsmith_persons = 0', none,
            'have no persons. They are kept'
                ~ (', with weight 0 since it is read from persons.' if weighs_persons else '.')),
        ('household_size_differs', '_popsmith_size_differs', survey.household_size and survey.household_size.column,
            'state a size that differs from their person rows. The number of rows replaces it.'),
        ('weight_varies', '_popsmith_weight_varies', survey.weight and survey.weight.column,
            'have members with different weights. Each household takes their mean.'),
    ] -%}
    {%- for code, condition, column, finding in checks if condition %}
    {{ popsmith.diagnostic(
        'survey', code,
        popsmith.sentence(
            "{n} households of {table} (such as {some})", finding,
            n='count(*)', table=popsmith.literal(table),
            some="array_to_string(min(_popsmith_source_household, 5), ', ')",
        ),
        table=popsmith.literal(table), column=popsmith.literal(column), amount='count(*)'
    ) }}
    from {{ households }}
    where {{ condition }}
    having count(*) > 0
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

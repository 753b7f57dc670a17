{#
    Spares steps a pass over the population. The first has the cells of the survey rows that are
    copied. A later one can take them from the fit before it; that lists every cell that could
    occur, so it pays only where those are far fewer than the rows.
#}
{% macro reuse_cells(plan, inputs, rows_per_cell=20) -%}
    {%- for step in plan.simulate.steps if step.has_survey_cells -%}
        {%- do step.update({
            'population': '(from ' ~ step.survey ~ ' semi join ' ~ inputs.copies ~ ' using (_popsmith_household))'
        }) -%}
    {%- endfor -%}
    {%- set steps = plan.simulate.steps | selectattr('earlier_cells') | list -%}
    {%- if steps and popsmith.can_read({'copies': {'relation': inputs.copies}}) -%}
        {%- set kept = plan.simulate.kept.household + plan.simulate.kept.person -%}
        {%- for step in steps -%}
            {%- set columns = step.variables | map(attribute='column') | list -%}
            {%- set query -%}
                select
                    count(distinct row({{ popsmith.identifiers(columns | select('in', kept)) }} 1))::double
                    {%- for column in columns | reject('in', kept) %}
                    * count(distinct [{{ popsmith.identifier(column) }}])
                    {%- endfor %}
                    * {{ rows_per_cell }} <= (select sum(_popsmith_copies) from {{ inputs.copies }})
                from ({{ popsmith.survey_rows(plan, inputs, step.level) }})
            {%- endset -%}
            {%- if run_query(query).rows[0][0] %}{% do step.update({'cells_from': step.earlier_cells}) %}{% endif -%}
        {%- endfor -%}
    {%- endif -%}
{%- endmacro %}

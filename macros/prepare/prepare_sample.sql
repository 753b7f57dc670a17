{% macro prepare_sample(relation, rules, key, seed=1, output='rows') -%}
    {%- set reports = {
        'rows': popsmith.prepared_sample,
        'audit': popsmith.preparation_audit,
        'attributes': popsmith.preparation_attributes,
        'crosstabs': popsmith.preparation_crosstabs,
        'violations': popsmith.preparation_violations,
    } -%}
    {%- if output not in reports -%}
        {%- do exceptions.raise_compiler_error(
            "prepare_sample.output: '" ~ output ~ "' is not one of " ~ reports | join(', ') ~ '.'
        ) -%}
    {%- endif -%}
    {%- set name = relation | string -%}
    {%- set plan = popsmith.ask_python(
        'prepare.plan:plan_prepare',
        {'settings': {'table': name, 'key': key, 'rules': rules}, 'seed': seed, 'root': 'prepare_sample'},
        {name: popsmith.locate_input(relation)}
    ) -%}
    {%- if not plan %}{{ return(popsmith.placeholder()) }}{% endif -%}
    with popsmith_prepared as (
        {{ popsmith.audited_rows(plan) }}
    )

    select * from ({{ reports[output](plan, 'popsmith_prepared') }})
{%- endmacro %}

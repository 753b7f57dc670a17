{% macro plan_correction(macro_name, relation, columns, options) -%}
    {{ return(popsmith.ask_python(
        'heaping.plan:plan_correction',
        {
            'relation': relation | string,
            'columns': columns,
            'options': options,
            'root': macro_name,
        },
        {relation | string: popsmith.locate_input(relation)}
    )) }}
{%- endmacro %}


{# The plan's rows with the corrected value as `name`, once for each imputation. #}
{% macro corrected_rows(relation, plan, seed, name) -%}
    {%- set value = 'cells.' ~ popsmith.identifier(plan.column) -%}
    {%- set keys = popsmith.heap_cell_keys(plan) -%}
    with popsmith_heaped as not materialized (
        select * from {{ relation }}
    )
    {% for imputation in range(1, plan.options.m + 1) %}
    select
        cells.* exclude (
            _popsmith_step, _popsmith_bucket, _popsmith_group, _popsmith_covariates, _popsmith_down, _popsmith_up
        ),
        coalesce(
            cast_to_type(moves._popsmith_new_step * {{ popsmith.literal(plan.options.resolution) }}, {{ value }}),
                {{ value }}
        ) as {{ popsmith.identifier(name) }}
        {%- if plan.options.m > 1 %},
        {{ imputation }} as imputation
        {%- endif %}
    from ({{ popsmith.heap_cells('popsmith_heaped', plan, seed, imputation) }}) as cells
    left join (
        select {{ keys | join(', ') }}, new_step as _popsmith_new_step
        from ({{ popsmith.heap_moves('popsmith_heaped', plan, seed, imputation) }})
        where new_step <> _popsmith_step
    ) as moves using ({{ keys | join(', ') }})
    {%- if loop.first %}
    where {{ popsmith.refuse_bad_heap_input('popsmith_heaped', plan) }}
    {%- endif %}
    {{ 'union all' if not loop.last }}
    {%- endfor %}
{%- endmacro %}


{% macro heap_cell_keys(plan) -%}
    {{ return(
        ['_popsmith_step', '_popsmith_bucket'] + (['_popsmith_group'] if plan.by else [])
        + (['_popsmith_covariates'] if plan.covariates else [])
        + (['_popsmith_down', '_popsmith_up'] if plan.limits else [])
    ) }}
{%- endmacro %}


{% macro refuse_bad_heap_input(rows, plan) -%}
    {%- set key = popsmith.row_key(plan.key) -%}
    {{ popsmith.refuse_bad_keys(rows, key, "column '" ~ plan.key | join("', '") ~ "' of " ~ plan.table_name) }}
    {%- if plan.options.nulls == 'refuse' %}
    and {{ popsmith.refuse(
        'select ' ~ key ~ ' from ' ~ rows ~ ' where ' ~ popsmith.identifier(plan.column) ~ ' is null',
        'With `nulls: refuse`, ' ~ plan.source ~ ' may not be NULL, but is in the rows with key',
        'Fill them in, or use `nulls: keep`.'
    ) }}
    {%- endif %}
{%- endmacro %}

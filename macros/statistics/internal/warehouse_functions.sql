{#
    The macros that are also installed as DuckDB table functions: the required arguments in order,
    then the optional ones with their defaults. To be listed, a macro must reach its arguments only
    through `literal`, the `spliced_` macros and `weighted_rows`, and never branch on them in Jinja.
#}
{% macro warehouse_functions() -%}
    {%- set weighted = {'weight': none, 'by': []} -%}
    {%- set one, two = ['relation', 'column'], ['relation', 'column_x', 'column_y'] -%}
    {%- set several, compared = ['relation', 'columns'], ['original', 'synthetic'] -%}
    {%- set fit = {'target': 'target', 'achieved': 'achieved', 'within': []} -%}
    {%- set ages = dict(weighted, open_age=none) -%}
    {{ return({
        'weighted_quantiles': (one, dict({'probs': [0, 0.25, 0.5, 0.75, 1]}, **weighted)),
        'weighted_mean': (one, weighted),
        'weighted_variance': (one, weighted),
        'weighted_gini': (one, weighted),
        'weighted_cdf': (one, dict(weighted, points=none)),
        'boxplot_statistics': (one, dict(weighted, coef=1.5, zeros=true)),
        'weighted_covariance': (two, weighted),
        'weighted_correlation': (two, dict(weighted, complete=false)),
        'contingency_coefficient': (two, weighted),
        'covariance_matrix': (several, weighted),
        'correlation_matrix': (several, dict(weighted, complete=false)),
        'contingency_matrix': (several, weighted),
        'weighted_crosstab': (several, dict(weighted, missing='drop')),
        'expected_and_realised': (compared + ['columns'], dict(weighted, missing='drop', synthetic_weight=none)),
        'kish_factor': (['relation'], weighted),
        'quantile_breaks': (
            one, dict(weighted, zeros=true, equidistant=true, probs=none, lower=none, upper=none, mean_by=none)
        ),
        'categorise': (one + ['breaks'], {'by': [], 'zeros': true, 'right_closed': false}),
        'utility': (compared, {'household_id': none, 'by': []}),
        'utility_categories': (compared + ['column'], {'synthetic_column': none, 'by': []}),
        'utility_indicator': (compared + ['column'], {'by': []}),
        'estimate_categories': (several, weighted),
        'estimate_continuous': (several, weighted),
        'category_intervals': (several + ['replicates', 'household_id'], {'by': []}),
        'continuous_intervals': (several + ['replicates', 'household_id'], {'by': []}),
        'fit_measures': (['relation'], dict(fit, by=[])),
        'cell_fit_measures': (['relation'], fit),
        'weight_distance': (['relation', 'weight', 'initial'], {'by': []}),
        'heaping_indices': (one, ages),
        'whipple': (one, dict(ages, age_min=23, age_max=62)),
        'whipple_modified': (one, ages),
        'myers': (one, dict(ages, age_min=23, age_max=82)),
        'bachi': (one, dict(ages, age_min=23, age_max=77)),
        'spoorenberg': (one, dict(ages, age_min=20, age_max=64)),
        'noumbissi': (one, dict(ages, digit=0, age_min=none, age_max=none)),
        'coale_li': (one, dict(ages, digit=0, age_min=60, age_max=none, terms=5)),
        'jdanov': (one, dict(ages, ages=[95, 100, 105])),
        'kannisto': (one, dict(ages, age=90)),
        'digit_preference': (one, dict(ages, age_min=23, age_max=82)),
    }) }}
{%- endmacro %}


{# A warehouse function's name and parameters, as `create macro` takes them. #}
{% macro function_signature(name, required, optional) -%}
    {{ name }}({{ popsmith.identifiers(required).rstrip(', ') }}
    {%- for option, default in optional.items() -%}
        , {{ popsmith.identifier(option) }} := {{ popsmith.literal(default) }}
    {%- endfor %})
{%- endmacro %}


{# Installs the warehouse functions unless this version's are there. Writing them takes about a second. #}
{% macro ensure_functions() -%}
    {%- if execute and flags.WHICH not in ('compile', 'generate') -%}
        {%- set query -%}
            select 1
            from duckdb_functions()
            where
                database_name = {{ popsmith.literal(popsmith.store().database_name) }}
                and schema_name = {{ popsmith.literal(popsmith.store().marts_name) }}
                and function_name = 'popsmith_version'
                and macro_definition = {{ popsmith.literal(popsmith.literal(popsmith.version())) }}
        {%- endset -%}
        {%- if flags.FULL_REFRESH or not popsmith.fetch(query) %}{% do popsmith.install_functions() %}{% endif -%}
    {%- endif -%}
{%- endmacro %}

{#
    A select of `label`, `low` and `high` for each class in a column, such as 3, 3-4, under 25 or 6+.
    `high` is NULL unless the label gives it. `is_marked` says that it is written as open-ended.
#}
{% macro class_bounds(relation, column, source, lowest=0) -%}
    with labels as (
        select
            label,
            lower(trim(regexp_replace(label, '(\d),(\d{3})', '\1\2', 'g'))) as words,
            [try_cast(n as double) for n in regexp_extract_all(words, '(^-)?\d+(\.\d+)?')] as numbers
        from (select distinct {{ popsmith.label_text(popsmith.identifier(column)) }} as label from {{ relation }})
    ),

    parsed as (
        select
            label,
            -- A code such as LT25 is not read as its number.
            if(regexp_matches(words, '[a-z]\d'), [], numbers) as numbers,
            regexp_matches(words, '^(<[^=]|under|less than|fewer than|below)') as is_below,
            regexp_matches(words, '^(<=|≤|up to)|(or|and) (less|fewer|under|younger|below)') as is_at_most,
            regexp_matches(words, '^(>[^=]|over|more than|above)') as is_above,
            regexp_matches(words, '[+>≥]|more|over|above|older|plus') as is_marked,
            if(is_below or is_at_most, {{ lowest }}, try_cast(numbers[1] as bigint) + is_above::int) as low,
            try_cast(if(is_below or is_at_most, numbers[1] - is_below::int, numbers[2]) as bigint) as high
        from labels
    ),

    classes as materialized (
        select *, (select min(later.low) from parsed as later where later.low > parsed.low) as next_low from parsed
    )

    select label, low, high, next_low, is_marked
    from classes
    where {{ popsmith.refuse(
        'select label from classes where not coalesce(len(numbers) in (1, 2) and low between ' ~ lowest
        ~ ' and 1000000 and list_bool_and([n = floor(n) for n in numbers]) and coalesce(high, low) between low and'
        ~ ' coalesce(next_low - 1, 1000000) and not (is_marked and next_low is not null), false)'
        ~ ' or low in (select low from classes group by low having count(distinct (high, is_marked)) > 1)',
        "Column '" ~ column ~ "' of " ~ source ~ ' must hold whole numbers from ' ~ lowest
        ~ ', or classes such as 3-4 and 6+ that do not overlap, but has', 'Correct those rows, or leave them out.'
    ) }}
{%- endmacro %}


{# SQL for the code of the first of some (label, code) pairs that a value matches, or NULL. #}
{% macro label_code(value, codes) -%}
    case
        {%- for label, code in codes %}
        when {{ popsmith.is_label(value, popsmith.literal(label)) }} then {{ code }}
        {%- endfor %}
    end
{%- endmacro %}


{# A select of each distinct `label` of a column, as text, and its `code`. One without a code is refused. #}
{% macro coded_labels(relation, column, source, codes, names, option) -%}
    with coded as materialized (
        select given::varchar as label, {{ popsmith.label_code('given', codes) }} as code
        from (select distinct {{ popsmith.identifier(column) }} as given from {{ relation }})
        where given is not null
    )

    select * from coded
    where {{ popsmith.refuse(
        'select label from coded where code is null', "Column '" ~ column ~ "' of " ~ source ~ ' has unknown labels',
        'Map them under `' ~ option ~ '` to: ' ~ names | join(', ') ~ '.'
    ) }}
{%- endmacro %}


{# SQL for whether a value is one of the labels in `options.female`. #}
{% macro is_female(value, options) -%}
    (false{% for label in options.female %} or {{ popsmith.is_label(value, popsmith.literal(label)) }}{% endfor %})
{%- endmacro %}

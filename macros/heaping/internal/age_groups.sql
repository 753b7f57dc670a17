{# Age groups as printed, with the first age and, where the label states one, the age that follows the last. #}
{% macro age_groups(relation, age, count, by) -%}
    select
        grp,
        given,
        given_count,
        try_cast(given_count as double) as total,
        case
            when regexp_matches(label, '^-|month|week|day') then null
            when is_under or is_up_to then 0
            when regexp_matches(label, '^\D*(over|above|more than|>)\s*\d') and number % 5 = 4 then number + 1
            else number
        end as first_age,
        case
            when is_up_to then number + 1
            when is_under then number
            else try_cast(regexp_extract(label, '\d\s*(?:-|–|—|to)\s*(\d+)', 1) as integer) + 1
        end as stated_end
    from (
        select
            *,
            lower(trim(given)) as label,
            try_cast(regexp_extract(label, '\d+') as integer) as number,
            regexp_matches(label, '^\D*(under|less|below|<|_lt)') as is_under,
            regexp_matches(label, '^\D*(<=|≤|up to)|^\D*\d+\D*(and|or) (under|less|younger)\D*$') as is_up_to
        from (
            select
                {{ popsmith.group_struct(by) }} as grp,
                {{ popsmith.identifier(age) }}::varchar as given,
                {{ popsmith.identifier(count) }} as given_count
            from {{ relation }}
        )
    )
{%- endmacro %}

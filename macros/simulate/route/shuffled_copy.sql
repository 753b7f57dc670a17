{#
    SQL for a permutation of the copies 0..n-1, given a `multiplier` that is coprime to `n`.

    Multiplying alone leaves two permutations on a lattice, which can correlate two members' draws
    over many copies. Each full block of 64 is therefore scrambled too, by a middle-square hash.
#}
{% macro shuffled_copy(copy, n, multiplier) -%}
    {%- set place = '((' ~ copy ~ ' + 1) * ' ~ multiplier ~ ' % ' ~ n ~ ')' -%}
    {%- set word = '((((' ~ place ~ ' >> 6) + 1) * ' ~ multiplier ~ ') & 2147483647)' -%}
    xor({{ place }}, ((({{ word }} * {{ word }}) >> 28) & 63) * (({{ place }} >> 6) < ({{ n }} >> 6))::bigint)
{%- endmacro %}

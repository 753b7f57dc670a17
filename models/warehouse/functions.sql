{{ config(
    enabled=popsmith.settings() is not none,
    schema='popsmith',
    post_hook='{{ popsmith.install_functions(this.schema) }}'
) }}

{{ popsmith.function_list() }}

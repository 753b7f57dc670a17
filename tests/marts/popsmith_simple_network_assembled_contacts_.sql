{{ config(enabled=popsmith.has_setting('assemble')) }}

{{ popsmith.test_simple_network(ref('popsmith', 'assembled_contacts')) }}

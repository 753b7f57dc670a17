popsmith:
  target: demo
  outputs:
    demo:
      type: duckdb
      path: demo.duckdb
      threads: 2
      config_options:
        autoinstall_known_extensions: false
      plugins:
        - module: popsmith.plugin

version: 2

macros:
  - name: locate_in_graph
    description: Internal. Like `locate`, for a hook.

functions:
  - name: next_one
    arguments: [{ name: a, data_type: int }]
    returns: { data_type: int }

sources:
  - name: supplier
    tables: [{ name: stock }]

name: slim
profile: slim
models:
  slim: { +materialized: table }

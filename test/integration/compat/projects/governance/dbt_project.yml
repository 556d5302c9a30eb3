name: governed
profile: governed
models:
  governed:
    +persist_docs: { relation: true, columns: true }
    +grants: { select: [reporter] }
    pay:
      v1: { +materialized: table }

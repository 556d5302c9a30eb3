name: extended
profile: extended
dispatch:
  - { macro_namespace: kit, search_order: [extended, kit] }
on-run-start:
  - create table if not exists {{ target.schema }}.journal (entry text)
  - "insert into journal values ('{{ flags.WHICH }} of {{ selected_resources | select('eq', 'model.extended.logged') | list | length }}')"
on-run-end: '{{ record(results) }}'
models:
  kit: { +schema: parts }

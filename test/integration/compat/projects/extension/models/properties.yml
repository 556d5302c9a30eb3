sources:
  - name: lake
    config: { meta: { external_location: 'files/{name}.csv' } }
    tables:
      - name: prices
      - name: called
        config: { external_location: "read_csv('files/$stem.csv', columns={'item': 'text', 'price': 'double'})", formatter: template, stem: prices }
  - name: supplier
    overrides: kit
    schema: main
    tables: [{ name: stock, identifier: stock_list }]

models:
  - name: logged
    description: Built by a package's materialization.
    columns: [{ name: id, data_tests: [unique] }]

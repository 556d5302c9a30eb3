semantic_models:
  - name: sold
    model: ref('orders')
    description: "{{ doc('amount') }}"
    config: { meta: { m: 1 }, group: finance }
    defaults: { agg_time_dimension: at }
    entities: [{ name: sale, expr: id, type: primary }]
    dimensions:
      - { name: at, type: time, type_params: { time_granularity: day } }
      - { name: size, type: categorical, expr: amount > 1, config: { meta: { d: 1 } } }
    measures:
      - { name: amount, agg: sum, non_additive_dimension: { name: at, window_choice: max } }
      - { name: middle, agg: percentile, expr: amount, agg_params: { percentile: 0.5 } }
      - { name: sales, agg: count, expr: 1, create_metric: true, label: Sales, description: Count. }
metrics:
  - {
      name: revenue,
      label: Revenue,
      type: simple,
      type_params: { measure: amount },
      filter: "{{ Dimension('sale__size') }}",
      config: { group: finance },
    }
  - {
      name: per_sale,
      label: Per sale,
      type: ratio,
      type_params: { numerator: revenue, denominator: { name: sales, filter: ['1 = 1', '2 = 2'] } },
      time_granularity: month,
    }
  - {
      name: growth,
      label: Growth,
      type: derived,
      type_params:
        { expr: revenue - earlier, metrics: [revenue, { name: revenue, alias: earlier, offset_window: 2 weeks }] },
    }
  - {
      name: so_far,
      label: So far,
      type: cumulative,
      type_params: { measure: { name: amount, fill_nulls_with: 0 }, cumulative_type_params: { grain_to_date: month } },
    }
  - {
      name: again,
      label: Again,
      type: conversion,
      type_params:
        {
          conversion_type_params:
            { entity: sale, base_measure: sales, conversion_measure: { name: sales }, window: 7 days },
        },
    }
  - { name: retired, label: Retired, type: simple, type_params: { measure: amount }, config: { enabled: false } }
saved_queries:
  - name: weekly
    description: Each week.
    tags: [saved]
    config: { export_as: view, cache: { enabled: true } }
    query_params:
      { metrics: [revenue], group_by: ["Dimension('sale__size')"], where: ["{{ Dimension('sale__size') }}"], limit: 5 }
    exports: [{ name: weekly_table, config: { export_as: table, schema: out, alias: wk } }, { name: weekly_view }]

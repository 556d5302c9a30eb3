models:
  - name: spine
    time_spine: { standard_granularity_column: date_day, custom_granularities: [{ name: fiscal }] }
    columns: [{ name: date_day, granularity: day }, { name: fiscal }]
  - name: prices
    latest_version: 2
    config: { tags: [priced] }
    columns: [{ name: id, data_tests: [unique] }]
    versions:
      - { v: 1, config: { materialized: table }, columns: [{ include: all }, { name: b, data_tests: [not_null] }] }
      - v: 2
      - v: 3
  - name: visits
    description: Visits.
    semantic_model: { enabled: true }
    agg_time_dimension: visited
    columns:
      - { name: id, description: Key., entity: { type: primary, name: visit } }
      - { name: visited, granularity: day, dimension: { type: time } }
      - {
          name: b,
          description: Bee.,
          dimension: { type: categorical, name: bee, label: Bee },
          config: { meta: { c: 1 } },
        }
      - { name: person, entity: foreign }
      - { name: kind, dimension: categorical }
    derived_semantics:
      dimensions:
        [{ name: big, type: categorical, expr: b > 1 }, { name: next, type: time, granularity: day, expr: visited + 1 }]
      entities: [{ name: pair, type: foreign, expr: id + b }]
    metrics:
      - {
          name: visit_count,
          type: simple,
          agg: count,
          expr: 1,
          fill_nulls_with: 0,
          join_to_timespine: true,
          hidden: true,
        }
      - name: top_b
        label: Top
        type: simple
        agg: percentile
        percentile: 0.9
        percentile_type: discrete
        expr: b
        filter: "{{ Dimension('visit__bee') }} > 0"
        config: { tags: [top], meta: { a: 1 } }
      - {
          name: last_b,
          type: simple,
          agg: sum,
          expr: b,
          agg_time_dimension: next,
          non_additive_dimension: { name: visited, window_agg: max, group_by: [visit] },
        }
      - { name: visits_so_far, type: cumulative, input_metric: visit_count, window: 7 days, period_agg: last }
      - { name: b_per_visit, type: ratio, numerator: last_b, denominator: { name: visit_count, alias: n } }
metrics:
  - {
      name: visit_growth,
      type: derived,
      expr: visit_count - before,
      input_metrics: [{ name: visit_count }, { name: visit_count, alias: before, offset_window: 1 month }],
    }
  - {
      name: returns,
      type: conversion,
      entity: visit,
      calculation: conversions,
      base_metric: visit_count,
      conversion_metric: { name: visit_count },
      window: 1 day,
    }
unit_tests:
  - name: has_one
    model: prices
    versions: { exclude: [3] }
    given: []
    expect: { format: csv, rows: "id\n1\n" }

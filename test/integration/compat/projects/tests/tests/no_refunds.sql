{{ config(store_failures_as='view', error_if='> 1', warn_if='> 0') }}
select id, amount from {{ ref('orders') }} where amount < 0

{{ config(materialized='ephemeral') }}
select id, plan, cast(changed_at as date) as changed_on from {{ ref('accounts') }}

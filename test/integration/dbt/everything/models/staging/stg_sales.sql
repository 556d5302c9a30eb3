
{{ config(tags='nightly', meta={'team': 'sales', 'n': 1.5}, post_hook=["select 4", {"sql": "select 5", "transaction": false}]) }}
select id, "at", '{{ var("region") }}' as region from {{ source('raw', 'sales') }} -- {{ ref('people') }}

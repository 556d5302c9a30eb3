select n, '{{ ref("counted").schema }}' as read_from from {{ ref('counted') }}

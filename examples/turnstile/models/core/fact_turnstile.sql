{# A warehouse without partitions or clustering ignores these two. #}
{{ config(
    partition_by={'field': 'created_dt', 'data_type': 'timestamp', 'granularity': 'day'},
    cluster_by='station_id'
) }}

select log_id, station_id, booth_id, scp, line_name, division, created_dt, entries, exits
from {{ ref('stg_turnstile') }} as staged
{{ only_new('staged', 'log_id') }}

{# BigQuery alone takes partitions in this form. A warehouse that cannot cluster ignores cluster_by. #}
{% set by_day = {'field': 'created_dt', 'data_type': 'timestamp', 'granularity': 'day'} %}
{{ config(partition_by=by_day if target.type == 'bigquery' else none, cluster_by='station_id') }}

select log_id, station_id, booth_id, scp, line_name, division, created_dt, entries, exits
from {{ ref('stg_turnstile') }} as staged
{{ only_new('staged', 'log_id') }}

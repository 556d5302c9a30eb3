{{ config(cluster_by='station_id') }}

select booth_id, remote, booth_name, station_id
from {{ ref('stg_booth') }} as staged
{{ only_new('staged', 'booth_id') }}

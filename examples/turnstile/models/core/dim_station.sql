select station_id, station_name
from {{ ref('stg_station') }} as staged
{{ only_new('staged', 'station_id') }}

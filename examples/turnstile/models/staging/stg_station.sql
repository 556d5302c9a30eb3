select
    {{ surrogate_key(['station']) }} as station_id,
    station as station_name
from {{ source('lake', 'ext_turnstile') }}
where station is not null
group by station

with booths as (
    select unit, control_area, min(station) as station
    from {{ source('lake', 'ext_turnstile') }}
    where unit is not null
        and control_area is not null
        and station is not null
    group by unit, control_area
)

select
    {{ surrogate_key(['unit', 'control_area']) }} as booth_id,
    unit as remote,
    control_area as booth_name,
    {{ surrogate_key(['station']) }} as station_id
from booths

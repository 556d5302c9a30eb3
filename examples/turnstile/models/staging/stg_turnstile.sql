{% set identity = ['control_area', 'unit', 'scp', 'reading_date', 'reading_time'] %}

with ranked as (
    select
        *,
        -- A reading can come twice: the scheduled one wins over the recovered one.
        row_number() over (
            partition by {{ identity | join(', ') }}
            order by case when reading_type = 'REGULAR' then 0 else 1 end, entries, exits
        ) as preference
    from {{ source('lake', 'ext_turnstile') }}
    where station is not null
        {%- for column in identity %}
        and {{ column }} is not null
        {%- endfor %}
)

select
    {{ surrogate_key(identity) }} as log_id,
    {{ surrogate_key(['station']) }} as station_id,
    {{ surrogate_key(['unit', 'control_area']) }} as booth_id,
    scp,
    line_names as line_name,
    division,
    {{ us_timestamp('reading_date', 'reading_time') }} as created_dt,
    entries,
    exits
from ranked
where preference = 1

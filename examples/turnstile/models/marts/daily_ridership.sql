{% set counters = ['entries', 'exits'] %}
{% set turnstile = 'partition by booth_id, scp' %}

with steps as (
    select
        station_id,
        booth_id,
        scp,
        {%- for counter in counters %}
        {{ counter }} - lag({{ counter }}) over ({{ turnstile }} order by created_dt) as {{ counter }},
        {%- endfor %}
        lag(created_dt) over ({{ turnstile }} order by created_dt) as started_at,
        created_dt as ended_at
    from {{ ref('fact_turnstile') }}
),

-- Some counters run backwards. Most of a counter's steps show which way it runs.
directed as (
    select
        station_id,
        started_at,
        {%- for counter in counters %}
        case when sum(sign({{ counter }})) over ({{ turnstile }}) < 0 then -1 else 1 end
            * {{ counter }} as {{ counter }},
        {%- endfor %}
        {{ dbt.datediff('started_at', 'ended_at', 'minute') }} as minutes_apart
    from steps
    where started_at is not null
),

-- A step the wrong way, or too large to be people, is a reset. Its riders are unknown.
counted as (
    select
        station_id,
        {%- for counter in counters %}
        case
            when {{ counter }} between 0 and (minutes_apart + 1) * {{ var('max_riders_per_minute') }} then {{ counter }}
        end as {{ counter }},
        {%- endfor %}
        {{ dbt.cast('started_at', 'date') }} as service_date
    from directed
    where minutes_apart <= 60 * {{ var('max_hours_between_readings') }}
)

select
    counted.service_date,
    counted.station_id,
    stations.station_name,
    {%- for counter in counters %}
    {{ dbt.cast('coalesce(sum(counted.' ~ counter ~ '), 0)', dbt.type_bigint()) }} as {{ counter }},
    {%- endfor %}
    count(case when counted.entries is null or counted.exits is null then 1 end) as resets
from counted
inner join {{ ref('dim_station') }} as stations on stations.station_id = counted.station_id
group by counted.service_date, counted.station_id, stations.station_name

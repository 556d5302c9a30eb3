-- A reset that got through would show as a negative day, or as more riders than the whole system carries.
select service_date, station_name, entries, exits
from {{ ref('daily_ridership') }}
where entries not between 0 and 5000000
    or exits not between 0 and 5000000

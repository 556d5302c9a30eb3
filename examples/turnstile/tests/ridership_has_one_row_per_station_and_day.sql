select service_date, station_id
from {{ ref('daily_ridership') }}
group by service_date, station_id
having count(*) > 1

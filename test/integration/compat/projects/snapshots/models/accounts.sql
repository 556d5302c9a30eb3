select * exclude (day) {{ ', seats * 10 as "Monthly Price"' if var('day') > 2 }}
from {{ ref('states') }} where day = {{ var('day') }}

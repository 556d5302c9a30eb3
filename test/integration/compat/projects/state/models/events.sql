{{ config(event_time='seen_at') }}
select * from {{ ref('raw_events') }}

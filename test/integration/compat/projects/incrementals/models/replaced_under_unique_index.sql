{{ config(unique_key='id', indexes=[{'columns': ['id'], 'unique': true}]) }}
select * from {{ ref('feed') }} where part is distinct from 'b'

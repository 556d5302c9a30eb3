{{ config(unique_key='id', indexes=[{'columns': ['id', 'part']}], sql_header='set variable least_amount = 11;') }}
select * from {{ ref('feed') }} where amount >= getvariable('least_amount')

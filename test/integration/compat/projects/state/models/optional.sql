{{ config(on_error='continue') }}
select absent

{{ config(materialized='constant', meta={'value': 3}) }}

{# Where a node is built. A project changes this by defining a macro of the same name. #}

{% macro generate_database_name(custom_database_name=none, node=none) -%}
  {{ adapter.dispatch('generate_database_name', 'dbt')(custom_database_name, node) or '' }}
{%- endmacro %}

{% macro default__generate_database_name(custom_database_name=none, node=none) -%}
  {{ custom_database_name or target.database }}
{%- endmacro %}

{% macro generate_schema_name(custom_schema_name=none, node=none) -%}
  {{ adapter.dispatch('generate_schema_name', 'dbt')(custom_schema_name, node) }}
{%- endmacro %}

{% macro default__generate_schema_name(custom_schema_name, node) -%}
  {{ target.schema }}{{ '_' ~ custom_schema_name | trim if custom_schema_name is not none }}
{%- endmacro %}

{# For projects that want custom schemas in the target named prod, and one schema everywhere else. #}
{% macro generate_schema_name_for_env(custom_schema_name, node) -%}
  {{ custom_schema_name | trim if custom_schema_name and target.name == 'prod' else target.schema }}
{%- endmacro %}

{% macro generate_alias_name(custom_alias_name=none, node=none) -%}
  {{ adapter.dispatch('generate_alias_name', 'dbt')(custom_alias_name, node) }}
{%- endmacro %}

{% macro default__generate_alias_name(custom_alias_name=none, node=none) -%}
  {% set version = '_v' ~ node.version | replace('.', '_') if node.version | default(none) is not none else '' -%}
  {{ (custom_alias_name or node.name ~ version) | trim }}
{%- endmacro %}

{% macro generate_latest_version_pointer_alias(custom_alias_name=none, node=none) -%}
  {{ custom_alias_name or node.name }}
{%- endmacro %}

id: scale_recipe
name: Scale a recipe
description: Rewrites a recipe for another number of guests.
systemMessage: You are a careful cook. Round to amounts that can be measured.
userMessageTemplate: |
  {{ref:shared/table.md}}
  Rewrite this recipe in {{ units }} units:

  {{ recipe }}
arguments:
  - name: recipe
    required: true
    validation: { minLength: 20 }
  - { name: guests, type: number, defaultValue: 4 }
  - { name: avoid, type: array }
  - { name: units, defaultValue: metric }

id: plan_menu
name: Plan a menu
description: Picks dishes for an occasion, then writes the shopping list.
arguments:
  - { name: occasion, required: true }
  - { name: guests, type: number, defaultValue: 4 }
  - { name: avoid, type: array }
chainSteps:
  - promptId: plan_menu/pick_dishes
    stepName: Pick (1/2)
    outputMapping: { menu: output }
  - promptId: plan_menu/write_list
    stepName: List (2/2)

id: write_list
name: Write the list
description: Turns a menu into a shopping list.
userMessageTemplate: |
  Write a shopping list for {{ guests }}, sorted by aisle, from this menu:

  {{ menu }}

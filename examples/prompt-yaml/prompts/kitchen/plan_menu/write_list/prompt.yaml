id: write_list
name: Write the list
description: Turns a menu into a shopping list.
userMessageTemplate: |
  Write a shopping list for {{ guests }}, sorted by aisle, from this menu:

  {{ menu }}
gateConfiguration:
  inline_gate_definitions:
    - name: Complete
      guidance: Every dish of the menu can be cooked from the list.
      pass_criteria: [{ forbidden_patterns: [to taste] }]

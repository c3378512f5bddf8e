prompt: helpdesk/prompts/answer
context:
  shop: Spoke and Chain
  customer:
    is_member: true
  articles:
    - title: Tyre pressure
      text: The range is printed on the side of the tyre.

prompt: helpdesk/prompts/quote
context:
  shop: Spoke and Chain
  customer:
    is_member: false
  repair: a new rear wheel
  cost: 180
  # The result of the application's own filter.
  cost | money: £180.00

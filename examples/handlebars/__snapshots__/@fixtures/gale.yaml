prompt: prompts/forecast
context:
  harbour: Falmouth
  radio: true
  warnings: [{ kind: a gale, until: noon }]

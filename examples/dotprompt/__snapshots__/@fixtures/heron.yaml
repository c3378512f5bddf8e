prompt: prompts/identify
context:
  question: What is this one?
  photo: https://example.com/heron.jpg
  "@history":
    - { role: user, content: I am by a river. }
    - { role: model, content: Tell me what you see. }

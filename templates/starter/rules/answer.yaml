# A prompt is a list of fragments, and rules that change the list for a context.
base: [persona, tone-warm, task-answer, message]
rules:
  - when: { channel: sms }
    replace: { tone-warm: tone-brief }

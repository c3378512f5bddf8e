description: Picks the queue for an incoming message.
base: [persona, guardrails, task-triage, format-queue, message]

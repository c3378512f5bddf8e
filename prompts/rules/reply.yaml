description: Answers a passenger by chat, text message or email.
version: 1.0.0
base: [persona, guardrails, tone-standard, refunds, compensation, upsell, task-reply, format-chat, language, message]
rules:
  - when: { channel: sms }
    replace: { format-chat: format-sms }
  - when: { channel: email }
    replace: { format-chat: format-email }

  - when: { region: eu }
    replace: { compensation: compensation-eu }
  - when: { tier: gold }
    add: gold-benefits
    after: refunds

  - when: { service: disrupted }
    replace: { tone-standard: tone-disruption }
  - when: { audience: child }
    add: tone-young-traveller
    after: guardrails

  # Nobody sells to a child, or to someone who is stuck on a platform.
  - when: { audience: child }
    forbid: upsell
  - when: { service: disrupted }
    forbid: upsell

expect:
  - always: [guardrails, refunds]
  - when: { audience: child }
    never: upsell
  - maxTokens: 600

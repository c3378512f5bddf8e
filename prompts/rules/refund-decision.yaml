description: Decides a refund request, for the payments system to act on.
base: [persona, guardrails, refunds, compensation, task-refund, format-decision, booking, message]
rules:
  - when: { region: eu }
    replace: { compensation: compensation-eu }
  - when: { tier: gold }
    add: gold-benefits
    after: refunds

files:
  fragments/no.md: "no"
  fragments/yes.md: "yes"
  rules/p.yaml: |
    base: no
    rules:
      - { when: { tier: vip, region: [eu, NO] }, replace: { no: yes } }
      - { when: { model: 4.10 }, replace: { no: yes } }
      - { when: { seats: 3 }, replace: { no: yes } }
      - { when: { zip: 00123 }, replace: { no: yes } }
      - { when: { beta: true }, replace: { no: yes } }
      - { when: { user.plan: pro }, replace: { no: yes } }
      - { when: { __proto__: x }, replace: { no: yes } }
      - { when: { missing: undefined }, replace: { no: yes } }

cases:
  - { name: an unset key never matches, expect: { text: "no" } }
  - { name: every key must hold, context: { tier: vip }, expect: { text: "no" } }
  - { name: a list means any of its values, context: { tier: vip, region: eu }, expect: { text: "yes" } }
  - { name: NO is a country, context: { tier: vip, region: "NO" }, expect: { text: "yes" } }
  - { name: 4.10 matches as written, context: { model: "4.10" }, expect: { text: "yes" } }
  - { name: 4.10 is not 4.1, context: { model: 4.1 }, expect: { text: "no" } }
  - { name: a number equals its text, context: { seats: "3" }, expect: { text: "yes" } }
  - { name: a number equals a number, context: { seats: 3 }, expect: { text: "yes" } }
  - { name: leading zeros are kept, context: { zip: "00123" }, expect: { text: "yes" } }
  - { name: 00123 is not 123, context: { zip: 123 }, expect: { text: "no" } }
  - { name: a boolean matches, context: { beta: true }, expect: { text: "yes" } }
  - { name: a key may be a dotted path, context: { user: { plan: pro } }, expect: { text: "yes" } }
  - { name: __proto__ is an ordinary key, context: { __proto__: x }, expect: { text: "yes" } }
  - name: an empty when always fires
    files: { rules/p.yaml: "base: no\nrules:\n  - when:\n    replace: { no: yes }" }
    expect: { text: "yes" }

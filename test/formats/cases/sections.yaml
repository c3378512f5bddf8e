files:
  rules/p.yaml: "base: [intro, rules, end]"
  fragments/intro.md: "---\ntitle: Intro\n---\nHello."
  fragments/rules.md: "---\ntitle: Rules\nchildren: [tone, vip, extra]\n---"
  fragments/tone.md: "---\ntitle: Tone\n---\nWarm."
  fragments/terse.md: "---\ntitle: Tone\n---\nTerse."
  fragments/vip.md: "---\ntitle: Perks\nwhen: { tier: vip }\nchildren: lounge\ntools: [{ name: upgrade, description: Moves a guest up. }]\n---\nSpoil them."
  fragments/lounge.md: "---\ntitle: Lounge\n---\nFree."
  fragments/extra.md: "---\nrequires: note\n---\nNote: ${note}"
  fragments/end.md: "---\ntitle: End\n---\nBye."

cases:
  - name: only rendered sections are counted
    context: { note: " " }
    expect: { text: "## 1. Intro\n\nHello.\n\n## 2. Rules\n\n### 2.1. Tone\n\nWarm.\n\n## 3. End\n\nBye.", tools: [] }
  - name: a section brings its children and its tools
    files: { rules/p.yaml: "base: [rules]" }
    context: { tier: vip, note: N }
    expect:
      text: "## 1. Rules\n\n### 1.1. Tone\n\nWarm.\n\n### 1.2. Perks\n\nSpoil them.\n\n#### 1.2.1. Lounge\n\nFree.\n\nNote: N"
      tools: [upgrade]
  - name: replace and forbid reach children
    files: { rules/p.yaml: "base: [rules]\nrules: [replace: { tone: terse }, forbid: vip]" }
    context: { tier: vip }
    expect: { order: [rules, terse], tools: [] }
  - name: a summary with tools below it is opened
    files: &summarised
      rules/p.yaml: "base: [rules]"
      fragments/rules.md: "---\ntitle: Rules\nchildren: vip\nsummary: For ${tier}.\nvisibility: summary\n---\nIn full."
    context: { tier: vip }
    expect:
      text: "## 1. Rules\n\nFor vip.\n\n---\n[This section is abridged. To open it, call `open_sections` with the key \"rules\". It holds: vip.]"
      tools: [open_sections]
  - name: opened, it is whole
    files: *summarised
    context: { tier: vip }
    open: [rules]
    expect: { order: [rules, vip, lounge], tools: [upgrade] }
  - name: one without tools is read, and shows no examples
    files:
      {
        fragments/tone.md: "---\nsummary: S\nvisibility: summary\nexamples: [objective: O]\n---\nB",
        rules/p.yaml: "base: [tone]",
      }
    expect:
      {
        text: "S\n\n---\n[This section is abridged. To read it, call `read_section` with the key \"tone\".]",
        tools: [read_section],
      }
  - name: examples of tools and of tasks follow the body
    files:
      rules/p.yaml: "base: [tone]"
      fragments/tone.md: |
        ---
        tools:
          - { name: find, description: Finds., examples: [{ description: By name, input: { q: Ada }, output: 1 }] }
        examples:
          - { objective: Greet, steps: [Look up, { tool: find, input: { q: x } }], outcome: Greeted }
        ---
        Body.
    expect:
      text: |-
        Body.

        Examples of `find`:
        - By name
          Input: {"q":"Ada"}
          Output: 1

        Example 1: Greet
        1. Look up
        2. Tool: find
           Input: {"q":"x"}
        Outcome: Greeted
  - name: an output schema ends the system message
    files:
      rules/p.yaml: "base: [end, ask]\noutput: { type: array, items: { type: object } }"
      fragments/ask.md: "---\nrole: user\n---\nGo."
    expect:
      messages:
        - role: system
          content: "## 1. End\n\nBye.\n\n## 2. Response format\n\nReply with one JSON array and nothing else. It must match this JSON Schema, with no further keys:\n\n{\"type\":\"array\",\"items\":{\"type\":\"object\"}}"
        - { role: user, content: Go. }
  - name: a missing child is a hole in its parent's file
    files: { fragments/end.md: "---\ntitle: End\nchildren: gone\n---" }
    expect: { warnings: ["missing-fragment fragments/end.md:3"] }
  - name: a section cannot be its own child
    files: { fragments/tone.md: "---\nchildren: rules\n---" }
    expect: { errors: ["child-cycle fragments/tone.md:2"] }
  - name: a summary must be there to be shown
    files: { fragments/end.md: "---\nvisibility: summary\n---" }
    expect: { errors: ["bad-value fragments/end.md:2"] }
  - name: a misspelt condition is an error, and no section that always shows
    files: { fragments/end.md: "---\nwehn: { a: 1 }\n---" }
    expect: { errors: ["unknown-key fragments/end.md:2"] }
  - name: two tools cannot share a name
    files: { fragments/end.md: "---\ntools: [{ name: upgrade, description: D }]\n---" }
    context: { tier: vip }
    expect: { errors: ["duplicate-tool fragments/end.md:2"] }

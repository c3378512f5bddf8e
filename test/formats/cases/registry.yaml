files:
  p.json: |
    {
      "assembly_order": ["scene", "persona", "persona.habits", "examples[persona.pool]", "ending"],
      "routes": { "alarm": { "assembly_order": ["runtime_injections", "sentiment.scale", "nowhere"] } },
      "scene": {
        "template_vars": ["town", "street"],
        "items": [{ "text": "A shop.", "fragments": [{ "if_var": "town", "text": "In {town}{street}, {other}." }] }]
      },
      "personas": {
        "selected": "smith",
        "items": [
          { "id": "baker", "context": "You bake.", "habits": ["Rise.", "Knead.", "Sweep."], "pool": "bread" },
          { "id": "smith", "context": "You forge.", "habits": ["Strike."] }
        ]
      },
      "sentiment": { "slider": 7, "items": [{ "id": "positive" }] },
      "examples": { "required": false, "items": [{ "name": "bread", "pre_context": "Say:", "items": ["rye"] }] },
      "runtime_injections": {
        "required": false,
        "items": [{ "id": "fire", "text": "Fire!", "include_sections": ["sentiment"] }]
      },
      "prompt_endings": { "items": [{ "items": ["Reply:"] }] }
    }
  notes.json: '{ "about": { "assembly_order": 1 } }'

cases:
  - name: saved state is the default
    expect:
      messages: [{ role: user, content: "A shop.\n\nYou forge.\nStrike.\n\nReply:" }]
      warnings: ["unresolved-token p.json:2", "unresolved-token p.json:2"]
      prompts: [p]
  - name: the caller's state wins, flat or nested, and a value is substituted once
    context:
      selections.personas: baker
      array_modes: { personas: { habits: "index:1" } }
      town: "{street}"
      template_vars: { "scene::street": " Road" }
    expect: { text: "A shop. In {street} Road, {other}.\n\nYou bake.\nKnead.\n\nSay:\n- rye\n\nReply:" }
  - name: an injection keeps only its sections, and prints once
    route: alarm
    context: { selections.runtime_injections: fire }
    expect: { text: "On a scale of 1-10, intensity is 7 on excited.\n\nFire!" }
  - name: a token that names no section is a hole
    route: alarm
    strict: true
    expect: { errors: ["unresolved-token p.json:3"] }
  - { name: an unknown route, route: alram, expect: { errors: ["unknown-route p.json:1"], says: "`alarm`?" } }
  - name: version 2 is another schema
    files: { p.json: '{ "registry": { "version": 2, "assembly_order": [] } }' }
    expect: { errors: ["unsupported-version p.json:1"] }
  - name: a registry that does not parse is reported
    files: { p.json: "{\n\"assembly_order\": [,]\n}" }
    expect: { errors: ["bad-json p.json:2"] }

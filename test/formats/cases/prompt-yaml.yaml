files:
  shared/intro.yaml: "id: intro\nuserMessageTemplate: About {{topic}}."
  shared/note.md: "Note {{ topic | upper }}."
  dev/category.yaml: "name: Development"
  dev/other.yaml: "unrelated: true"

cases:
  - name: the folder form, in which the file wins over the inline text
    files:
      dev/p/prompt.yaml: "id: p\nsystemMessage: S {x}\nuserMessageTemplate: no\nuserMessageTemplateFile: u.md"
      dev/p/u.md: "a\n{% if true %}\nb\n{% endif %}\nc\n"
      dev/p/tools/t/prompt.yaml: "id: t"
    expect:
      messages: [{ role: system, content: "S {x}" }, { role: user, content: "a\n\nb\n\nc" }]
      prompts: [dev/p, shared/intro]
  - name: arguments are converted, and an absent optional one is not validated
    files:
      dev/p.yaml: |
        userMessageTemplate: "{{ n + 1 }} {{ flag }} {{ xs | join('/') }} {{ input.n }} {{ format }}{{ url }}"
        arguments:
          - { name: n, type: number }
          - { name: flag, type: boolean }
          - { name: xs, type: array }
          - { name: format, defaultValue: markdown, validation: { allowedValues: [no] } }
          - { name: url, validation: { pattern: "^https://" } }
    context: { n: "41", flag: "TRUE", xs: "a, b" }
    expect: { text: 42 true a/b 41 markdown }
  - name: a failed validation gives a command to try
    files: { dev/p.yaml: "userMessageTemplate: x\narguments:\n  - { name: topic, validation: { minLength: 10 } }" }
    context: { topic: AI }
    expect: { errors: ["bad-parameter dev/p.yaml:3"], says: "resolve dev/p --ctx 'topic=<at least 10 characters>'" }
  - name: a ref takes an id or a path, and is text inside raw
    files: { dev/p.yaml: "userMessageTemplate: '{{ref:intro}} {{ref:shared/note.md}} {% raw %}{{ref:x}}{% endraw %}'" }
    context: { topic: tea }
    expect: { text: "About tea. Note TEA. {{ref:x}}" }
  - name: an unknown ref, at its line of the YAML file
    files: { dev/p.yaml: "userMessageTemplate: |\n  one\n  {{ref:gone}}" }
    expect: { errors: ["missing-file dev/p.yaml:3"] }
  - name: a circle of refs
    files: { dev/p.yaml: "userMessageTemplate: '{{ref:q}}'", dev/q.yaml: "userMessageTemplate: 'q {{ref:p}}'" }
    expect: { errors: ["include-cycle dev/q.yaml:1"] }
  - name: what a run would supply is a placeholder, and a script's variable is unset
    files:
      dev/p.yaml: "userMessageTemplate: '{{previous_message}} {{step1_result}} {{script:s.n a=1}}{% if tool_s %}!{% endif %}'"
    expect: { text: «previous_message» «step1_result» «script:s.n» }
  - name: recorded results fill scripts
    files:
      {
        dev/p.yaml: "userMessageTemplate: '{{script:s}} {{script:s.n}} {{tool_s.valid}} {{tool_s.n}} {{tool_s.output.n}}'",
      }
    context: { "@scripts": { s: { n: 2 } } }
    expect: { text: '{"n":2} 2 true 2 2' }
  - name: a nested step has its chain's arguments, and what the chain maps for it
    files:
      dev/c/prompt.yaml: |
        arguments: [{ name: depth, defaultValue: deep }, { name: unused, required: true }]
        chainSteps: [{ promptId: c/p, stepName: One, inputMapping: { notes: step1_result } }]
      dev/c/p/prompt.yaml: "userMessageTemplate: '{{depth}} {{notes}}'"
    expect: { text: deep «notes», prompts: [dev/c, dev/c/p, shared/intro] }
  - name: a prompt that does not parse is reported, and not skipped
    files: { dev/p.yml: "userMessageTemplate: [" }
    expect: { errors: ["bad-yaml dev/p.yml:1"] }

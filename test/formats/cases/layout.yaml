cases:
  - name: prompts/ is found without a config file
    files: { prompts/rules/p.yaml: "base: a", prompts/fragments/a.md: A, rules/q.yaml: "base: a" }
    expect: { text: A, prompts: [p] }
  - name: resources/prompts/ comes next
    files: { resources/prompts/rules/p.yaml: "base: a", resources/prompts/fragments/a.md: A }
    expect: { text: A, prompts: [p] }
  - name: promptsDir comes first
    files:
      {
        promptbook.json: '{ "promptsDir": "./llm/" }',
        llm/rules/p.yaml: "base: a",
        llm/fragments/a.md: A,
        prompts/rules/q.yaml: "base: a",
      }
    expect: { text: A, prompts: [p] }
  - name: upper-case extensions, accents, spaces and sub-folders
    files: { rules/sub/p.YML: "base: [café au lait]", "fragments/sub/cafe\u0301 au lait.MD": A }
    expect: { text: A }
  - name: hidden names and other files are left alone
    files:
      rules/p.yaml: "base: a"
      fragments/a.md: A
      fragments/_drafts/a.md: draft
      rules/.p.yaml: "["
      rules/README.md: notes
      lint/rules/no-eval.yaml: "pattern: eval"
      node_modules/x/fragments/a.md: other
    expect: { text: A, prompts: [p] }
  - name: the books of a workspace keep their fragments apart
    prompt: two/p
    files: &workspace
      one/rules/p.yaml: "base: a"
      one/fragments/a.md: first
      two/prompts/rules/p.yaml: "base: a"
      two/prompts/rules/q.yaml: "base: a"
      two/prompts/fragments/a.md: second
    expect: { text: second, prompts: [one/p, two/p, two/q] }
  - { name: a unique ending names a prompt, prompt: q, files: *workspace, expect: { text: second } }
  - { name: so does its file, prompt: one/rules/p.yaml, files: *workspace, expect: { text: first } }
  - {
      name: an ambiguous ending is refused,
      files: *workspace,
      expect: { errors: [ambiguous-prompt], says: "one/p, two/p" },
    }
  - { name: an empty folder is an error, files: { README.md: hello }, expect: { errors: [no-prompts] } }
  - name: a code-prompt shows the sample that agrees with the context
    context: { open: "2" }
    files: &digest
      code-prompts/p.yaml: |
        samples:
          - { label: none, context: { open: 0 }, output: No tickets. }
          - { label: some, context: { open: 2 }, file: some.txt }
      code-prompts/some.txt: "Two ${tickets}.\n"
    expect: { text: "Two ${tickets}.\n" }
  - { name: with no context it shows the first, files: *digest, expect: { text: No tickets. } }
  - {
      name: it never makes up a sample,
      context: { open: 7 },
      files: *digest,
      expect: { says: "none, some", errors: [no-sample code-prompts/p.yaml] },
    }
  - name: a sample file that is missing
    files: { code-prompts/p.yaml: "samples:\n  - label: x\n    file: gone.txt" }
    expect: { errors: ["missing-file code-prompts/p.yaml:3"] }
  - name: a sample file outside the project
    files: { code-prompts/p.yaml: "samples: [{ label: x, file: ../../other.txt }]" }
    expect: { errors: ["outside-project code-prompts/p.yaml:1"] }
  - name: a sample file that is hidden
    files: { code-prompts/p.yaml: "samples: [{ label: x, file: ../.env }]", .env: KEY=1 }
    expect: { errors: ["private-file code-prompts/p.yaml:1"] }

/** A three-step chain. Its second step has a gate that we can check, and its third one that needs a verdict. */
export const CHAIN = {
  "promptbook.json": "{}",
  "gates/cited/gate.yaml": `id: cited
name: Cited
type: validation
activation: { explicit_request: true }
pass_criteria: [{ required_patterns: ["Source:"], forbidden_patterns: [probably] }]
retry_config: { max_attempts: 2 }
`,
  "prompts/news/story.yaml": `id: story
name: Story
description: Researches, drafts and titles a story.
arguments: [{ name: topic, required: true, description: What it is about }]
chainSteps:
  - { promptId: facts, stepName: Facts, outputMapping: { found: output } }
  - { promptId: draft, stepName: Draft, inputMapping: { notes: found } }
  - { promptId: title, stepName: Title }
`,
  "prompts/news/facts.yaml": `id: facts
name: Facts
description: Lists facts.
systemMessage: You check facts.
userMessageTemplate: List facts on {{ topic }}.
arguments: [{ name: topic, required: true }]
`,
  "prompts/news/draft.yaml": `id: draft
name: Draft
description: Writes a draft.
registerWithMcp: false
userMessageTemplate: Write on {{ topic }} from {{ notes }}.
gateConfiguration: { include: [cited] }
`,
  "prompts/news/title.yaml": `id: title
name: Title
description: Finds a title.
userMessageTemplate: Title {{ previous_step_result }} ({{ step1_result }})
gateConfiguration:
  inline_gate_definitions: [{ name: Sober, type: validation, scope: step, guidance: It makes no pun. }]
`,
};

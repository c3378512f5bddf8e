/** An application as it is before promptbook: templates with a parent and a partial, and strings in a file of settings. */
export const APPLICATION = {
  "app/main.py": 'env = Environment(loader=FileSystemLoader("app/prompts"))\n',
  "app/prompts/_tone.j2": "Be brief.\n",
  "app/prompts/base.j2":
    'You are a support assistant for {{ company }}.\n{% include "_tone.j2" %}\n{% block task %}{% endblock %}\n',
  "app/prompts/answer.j2":
    '{% extends "base.j2" %}\n{% block task %}Answer from these:\n{% for doc in docs %}- {{ doc.title }}\n{% endfor %}{% if vip %}Offer a call.{% endif %}{% endblock %}\n',
  "app/prompts/triage.j2": 'Pick a queue.\n{% include "_tone.j2" %}\n',
  "config/agent.yaml": [
    "# The agent's settings.",
    "agent:",
    "  steps:   10  # at most",
    "  system_template: |",
    "    You are a careful assistant that can run commands.",
    "    Work in {{ folder }}.",
    "  task_template: 'Your task is to solve this: {{ task }}'",
    "  name: solver",
    "",
  ].join("\n"),
};

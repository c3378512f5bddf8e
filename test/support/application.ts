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

/** Templates and wording of every kind, and none of it for a model. */
export const WEB_APPLICATION = {
  "README.md": "# Shop\n\nYou are a developer who wants to run this. Follow it step by step.\n",
  "docs/prompts.md": "The shell's prompt shows {{ branch }}. You should never output secrets.\n",
  "docs/user-guide.md": "You will be given a token. Your task is to paste it.\n",
  "shop/templates/base.html": "<!doctype html><html><body>{% block main %}{% endblock %}</body></html>\n",
  "shop/templates/cart.jinja2":
    '{% extends "base.html" %}{% block main %}<div class="cart">{{ total }}</div>{% endblock %}\n',
  "shop/templates/user.j2": "<h1>{{ user.name }}</h1>\n<p>You are signed in.</p>\n",
  "shop/templates/login_prompt.html.j2": "<p>Please sign in, {{ name }}.</p>\n",
  "shop/templates/cookie_prompt.j2": '<div id="cookies">We use cookies, {{ name }}.</div>\n',
  "shop/templates/emails/welcome.txt": "Hello {{ name }},\n\nYou are a member now. Your order will ship soon.\n",
  "shop/templates/emails/instructions.j2": "Hello {{ name }}, reply with STOP to hear no more.\n",
  "shop/texts/password_prompt.txt": "Please type your password again.\n",
  "shop/views/prompts/index.html.erb": "<h1>Ideas to write about</h1>\n",
  "shop/status.yaml": "system_message: The shop is closed until Monday.\n",
  "shop/locales/en.json": JSON.stringify({
    login: { prompt: "Enter the password for {name}", done: "You are signed in as {name}" },
    system: "The system is down. Your order is safe.",
  }),
  "shop/config.yaml": "mail:\n  template: Your order {id} has shipped\nshell:\n  prompt: '> '\n",
  "deploy/site.yml":
    "- hosts: web\n  vars_prompt:\n    - name: token\n      prompt: What is your token for {{ host }}?\n  roles: [web]\n",
  "deploy/roles/web/tasks/main.yml": "- name: Write the config\n  template: src=nginx.conf.j2 dest=/etc/nginx.conf\n",
  "deploy/roles/web/templates/nginx.conf.j2": "server { listen {{ port }}; }\n",
  "deploy/roles/web/templates/prompt.j2": "PS1='{{ host }} $ '\n",
  "chart/Chart.yaml": "apiVersion: v2\nname: shop\n",
  "chart/values.yaml": "systemPrompt: unused\n",
  "chart/templates/NOTES.txt": "You are now running {{ .Release.Name }}. Use the following instructions.\n",
  "chart/templates/_helpers.tpl": '{{- define "name" -}}{{ .Chart.Name }}{{- end }}\n',
  ".github/workflows/ci.yml": "on: push\njobs:\n  test:\n    steps:\n      - run: echo ${{ github.sha }}\n",
  "scaffold/cookiecutter.json": '{ "name": "x", "__prompts__": { "name": "What is the name of your {{ kind }}?" } }',
  "scaffold/{{cookiecutter.name}}/system.md": "You are the owner of {{ cookiecutter.name }}.\n",
};

export const SETTINGS = {
  "promptbook.json": JSON.stringify({
    formatVersion: 2,
    sources: [
      { files: "app/prompts/*.j2", syntax: "jinja" },
      { files: "config/*", keys: "**.*_template", syntax: "jinja" },
    ],
  }),
};

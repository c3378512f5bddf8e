description: Briefs the person who takes over a conversation.
base: [persona, refunds, task-handoff, language, transcript]

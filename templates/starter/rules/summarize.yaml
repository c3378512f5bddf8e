base: [persona, task-summarize, message]

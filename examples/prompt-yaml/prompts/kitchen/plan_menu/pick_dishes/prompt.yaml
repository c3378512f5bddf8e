id: pick_dishes
name: Pick dishes
description: Chooses three courses.
userMessageTemplateFile: user-message.md

from pathlib import Path

import yaml

SETTINGS = yaml.safe_load((Path(__file__).parent.parent / "config/triage.yaml").read_text())["triage"]


def build_messages(shop, subject):
    return [
        {"role": "system", "content": SETTINGS["system_prompt"].format(shop=shop)},
        {"role": "user", "content": SETTINGS["user_prompt"].format(subject=subject)},
    ]

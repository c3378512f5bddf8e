name: Kitchen
description: Recipes and menus.

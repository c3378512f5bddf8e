name: promptbook review
description: Shows what a pull request changes in the rendered LLM prompts, and checks their snapshots.
branding:
  icon: book-open
  color: blue

inputs:
  dir:
    description: The project's folder, from the workspace.
    default: "."
  base:
    description: The revision to compare with. By default, the base of the pull request or of the merge queue's group.
    default: ""
  token:
    description: The token that writes the comment. If it is empty, the report goes to the job summary only.
    default: ${{ github.token }}
  eval:
    description: If true, the report has a model's replies to the changed cases. Set OPENAI_API_KEY or ANTHROPIC_API_KEY in the step's env.
    default: "false"
  model:
    description: For eval, as openai/NAME or anthropic/NAME. By default, PROMPTBOOK_MODEL.
    default: ""
  judge:
    description: For eval, the model that judges rubrics.
    default: ""
  samples:
    description: For eval, the replies for each case. By default, the fixture's number, or 1.
    default: ""
  max-calls:
    description: For eval. If more calls are needed, none is made, and the report says so.
    default: "200"

# Nothing of the reviewed repository is run. A package manager obeys the settings of the folder that it starts in, so npm starts
# in the action's own.
runs:
  using: composite
  steps:
    - name: Look for Node
      id: node
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        if ! { node bin/require-node.js && command -v npm; } >/dev/null 2>&1; then echo "missing=true" >>"$GITHUB_OUTPUT"; fi

    # Only where it is needed, since it changes the Node of the job's later steps too.
    - if: steps.node.outputs.missing == 'true'
      uses: actions/setup-node@v7
      with:
        node-version: 24
        package-manager-cache: false
      env:
        # It runs `yarn --version` in the workspace, where Yarn's and Corepack's settings can name any script.
        YARN_IGNORE_PATH: "1"
        YARN_RC_FILENAME: .git/no-yarnrc.yml
        COREPACK_ENABLE_PROJECT_SPEC: "0"
        COREPACK_ENV_FILE: "0"

    - name: Build promptbook
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        unset OPENAI_API_KEY ANTHROPIC_API_KEY
        node scripts/build.js

    - name: Review the prompts
      shell: bash
      env:
        PROMPTBOOK_DIR: ${{ inputs.dir }}
        PROMPTBOOK_BASE: ${{ inputs.base }}
        GITHUB_TOKEN: ${{ inputs.token }}
        EVAL: ${{ inputs.eval }}
        EVAL_MODEL: ${{ inputs.model }}
        EVAL_JUDGE: ${{ inputs.judge }}
        EVAL_SAMPLES: ${{ inputs.samples }}
        EVAL_MAX_CALLS: ${{ inputs.max-calls }}
        # Otherwise Windows looks for git.exe in the workspace first.
        NoDefaultCurrentDirectoryInExePath: "1"
      run: |
        # The setting keeps git from taking committed files for a repository, and obeying their config.
        in_project() { git -c safe.bareRepository=explicit -C "$PROMPTBOOK_DIR" "$@"; }
        # A plain checkout has one commit. If this fails, promptbook says what is missing.
        if [ "$(in_project rev-parse --is-shallow-repository)" = true ]; then
          in_project fetch --quiet --unshallow --no-tags --no-recurse-submodules origin \
            '+refs/heads/*:refs/remotes/origin/*' "$(in_project rev-parse HEAD)" ||
            echo "The history could not be fetched. Set fetch-depth: 0 on the checkout step." >&2
        fi
        flags=(--dir="${PROMPTBOOK_DIR:-.}" ${PROMPTBOOK_BASE:+"--base=$PROMPTBOOK_BASE"})
        case "$EVAL" in
          true | True | TRUE)
            flags+=(--eval ${EVAL_MODEL:+"--model=$EVAL_MODEL"} ${EVAL_JUDGE:+"--judge=$EVAL_JUDGE"})
            flags+=(${EVAL_SAMPLES:+"--samples=$EVAL_SAMPLES"} ${EVAL_MAX_CALLS:+"--max-calls=$EVAL_MAX_CALLS"}) ;;
          false | False | FALSE | "") ;;
          *) echo "::error::The input eval must be true or false. The model goes in the input model." && exit 2 ;;
        esac
        node "$GITHUB_ACTION_PATH/bin/run.js" github "${flags[@]}"

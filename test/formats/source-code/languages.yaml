# One small program in each language, with every prompt that it holds. `---` stands between two messages.
- file: app/desk.py
  code: |
    from typing import Annotated
    import anthropic
    class Args(BaseModel):
        """What to look for."""
        port: str = Field(description="The port of departure")
    @tool(args_schema=Args)
    def find(port: Annotated[str, "The port to leave from"]):
        """Find a sailing.

        Not for tomorrow."""
        if not port:
            raise ValueError("No port was given")
        return f"Next from {port!r}."
    # promptbook: prompt
    GREETING = "Hello there my friend"
    SYSTEM_PROMPT = "Not this one at all"  # promptbook: ignore
    def build(vip, items):
        parts = ["Greet the guest.", ""]
        for item in items:
            parts.append(f"- {item.name}")
        if vip:
            parts.append("Offer a cabin.")
        elif x:
            parts.append("Offer a seat.")
        else:
            parts.append(closing())
        with open("data/rules.md") as f:
            rules = f.read()
        return client.messages.create(model="m", system="\n\n".join(parts) + rules, messages=[{"role": "user", "content": "Hi %(a)s, %(b)d" % {"a": x, "b": y}}])
  prompts:
    Args: "What to look for.\n«port:» The port of departure"
    find: "«port:» The port to leave from\nFind a sailing.\n\nNot for tomorrow."
    find.result: "Next from «port!r»."
    GREETING: "Hello there my friend"
    build.parts: "Greet the guest.\n\n\n«for item in items»- «item.name»«end»\n\n«if vip»Offer a cabin.\n\n«elif x»Offer a seat.\n\n«else»«closing()»«end»"
    build: "Hi «x», «y»"

- file: app/desk.go
  code: |
    package app
    import "github.com/openai/openai-go"
    //go:embed data/rules.md
    var rulesPrompt string
    const systemPrompt = "You work\there. " + `Say "hi".`
    type findArgs struct { Port string `json:"port" jsonschema:"The port of departure"` }
    func buildPrompt(vip bool) string {
    	var sb strings.Builder
    	fmt.Fprintf(&sb, "Greet %s now.\n", name)
    	if vip { sb.WriteString("Offer a cabin.") }
    	log.Printf("Built the prompt text")
    	return sb.String()
    }
    func ask() {
    	client.Chat.Completions.New(ctx, openai.Params{Messages: []M{openai.SystemMessage("Sell ferry tickets."), {Role: "user", Content: fmt.Sprintf("Question: %s", q)}}})
    	mcp.AddTool(server, &mcp.Tool{Name: "find", Description: "Find a sailing by port"}, find)
    }
    func find(ctx C, req R, args findArgs) (*mcp.CallToolResult, error) { return text("The next sailing is at noon."), nil }
  prompts:
    systemPrompt: "You work\there. Say \"hi\"."
    findArgs: "«Port:» The port of departure"
    buildPrompt: "Greet «name» now.\n«if vip»Offer a cabin.«end»"
    ask.Params: "Sell ferry tickets.\n---\nQuestion: «q»"
    ask.find: "Find a sailing by port"
    find: "The next sailing is at noon."

- file: app/desk.rs
  code: |
    use rmcp::tool;
    const SYSTEM_PROMPT: &str = r#"You work "here"."#;
    const RULES: &str = include_str!("../data/rules.md");
    #[derive(JsonSchema)]
    struct FindArgs {
        /// The port of departure
        port: String,
    }
    impl Desk {
        /// Not for the model at all.
        fn build_prompt(&self, vip: bool) -> String {
            let mut text = format!("Greet {} at {shop}. \
                Be brief.", self.name);
            if vip { text.push_str("Offer a cabin."); }
            text.push_str(RULES);
            tracing::info!("Built the prompt text");
            text
        }
        #[tool(description = "Find a sailing by port")]
        async fn find(&self, args: Parameters<FindArgs>) -> Result<String, E> {
            Ok("The next sailing is at noon.".to_string())
        }
        fn ask(&self) { let b = json!({"messages": [{"role": "system", "content": "Sell ferry tickets."}]}); }
    }
  prompts:
    SYSTEM_PROMPT: 'You work "here".'
    FindArgs: "«port:» The port of departure"
    Desk.build_prompt: "Greet «self.name» at «shop». Be brief.«if vip»Offer a cabin.«end»«RULES»"
    Desk.find: "Find a sailing by port"
    Desk.find.result: "The next sailing is at noon."
    Desk.ask.b: "Sell ferry tickets."

- file: app/Desk.java
  code: |
    import dev.langchain4j.agent.tool.Tool;
    class Desk {
        static final String SYSTEM_PROMPT = """
            You work at %s.  
              Never \
            guess.
            """.formatted(shop);
        @Tool("Find a sailing by port")
        String find(@P("The port of departure") String port) {
            log.info("Looking for a sailing");
            return "Next from " + port + " is at noon.";
        }
        @SystemMessage("Sell ferry tickets.")
        String chat(String q);
        String buildPrompt(boolean vip) {
            StringBuilder sb = new StringBuilder();
            sb.append("Greet the guest. ").append(name).append("\n");
            if (vip) { sb.append("Offer a cabin."); } else { sb.append("Offer a seat."); }
            return sb.toString();
        }
    }
  prompts:
    Desk.SYSTEM_PROMPT: "You work at «shop».\n  Never guess.\n"
    Desk.find: "Find a sailing by port\n«port:» The port of departure"
    Desk.find.result: "Next from «port» is at noon."
    Desk.chat: "Sell ferry tickets."
    Desk.buildPrompt: "Greet the guest. «name»\n«if vip»Offer a cabin.«else»Offer a seat.«end»"

- file: app/Desk.kt
  code: |
    import com.openai.client.OpenAIClient
    object Prompts {
        const val SYSTEM_PROMPT: String = "You work at $shop.\n Ask ${user.name} \$5"
        val instructions = """
            |Be brief with $who.
            |Never guess.
        """.trimMargin()
    }
    class Desk {
        @Tool("Find a sailing by port")
        fun find(@P("The port of departure") port: String): String {
            if (port == "") return "No port was given."
            logger.info("Looking for a sailing")
            return "The next sailing is at noon."
        }
        fun buildPrompt(vip: Boolean) = buildString {
            append("Greet the guest. ")
            if (vip) append("Offer a cabin.")
        }
        fun ask(q: String) = listOf(mapOf("role" to "system", "content" to "Sell ferry tickets."), ChatMessage(role = "user", content = "Question: $q"))
    }
  prompts:
    Prompts.SYSTEM_PROMPT: "You work at «shop».\n Ask «user.name» $5"
    Prompts.instructions: "Be brief with «who».\nNever guess."
    Desk.find: "Find a sailing by port\n«port:» The port of departure"
    Desk.find.result: "No port was given.\n«or»\nThe next sailing is at noon."
    Desk.buildPrompt: "Greet the guest. «if vip»Offer a cabin.«end»"
    Desk.ask: "Sell ferry tickets."
    Desk.ask.ChatMessage: "Question: «q»"

- file: app/Desk.cs
  code: |
    using Microsoft.SemanticKernel;
    class Desk {
        const string SystemPrompt = "You work\there. " + @"Say ""hi"".";
        string Instructions => $"""
            Be brief with {who}.
              Never guess.
            """;
        [KernelFunction, Description("Find a sailing by port")]
        public string Find([Description("The port of departure")] string port) {
            _logger.LogInformation("Looking for a sailing");
            if (port == "") throw new ArgumentException("No port was given");
            return $"Next from {port} {{soon}}.";
        }
        void Ask(ChatHistory history) {
            var sb = new StringBuilder();
            sb.AppendLine("Greet the guest.");
            if (vip) sb.Append(string.Format("Offer {0} a cabin.", name));
            history.AddSystemMessage(sb.ToString());
            var m = new Msg { Role = "user", Content = "What is next?" };
        }
    }
  prompts:
    Desk.SystemPrompt: "You work\there. Say \"hi\"."
    Desk.Instructions: "Be brief with «who».\n  Never guess."
    Desk.Find: "Find a sailing by port\n«port:» The port of departure"
    Desk.Find.result: "Next from «port» {soon}."
    Desk.Ask.sb: "Greet the guest.\nOffer «name» a cabin."
    Desk.Ask.m: "What is next?"

- file: app/desk.rb
  code: |
    require "openai"
    class Desk
      SYSTEM_PROMPT = <<~TEXT.strip
        You work at #{shop}.
          Never guess.
      TEXT
      def ask(q)
        Rails.logger.info "Asking the model now"
        raise ArgumentError, "No question was given" unless q
        text = 'Greet the \'guest\'. '
        text << "Offer a cabin." if vip
        client.chat(parameters: { model: "m", messages: [{ role: "system", content: text }, { role: "user", content: "Question: #{q}" }] })
      end
      def system_prompt
        "Sell ferry tickets."
      end
    end
    class Finder < RubyLLM::Tool
      description "Find a sailing by port"
      param :port, desc: "The port of departure"
      def execute(port:)
        { error: "No port was given" }
      end
    end
  prompts:
    Desk.SYSTEM_PROMPT: "You work at «shop».\n  Never guess."
    Desk.ask.text: "Greet the 'guest'. Offer a cabin."
    Desk.ask.parameters: "Question: «q»"
    Desk.system_prompt: "Sell ferry tickets."
    Finder: "Find a sailing by port\n«or»\nThe port of departure"
    Finder.execute: "No port was given"

- file: app/Desk.php
  code: |
    <?php
    use OpenAI\Client;
    class Desk {
        const SYSTEM_PROMPT = 'You work \'here\'. ' . "Ask $name and {$user->name}.\n";
        function buildPrompt($vip) {
            $prompt = <<<TEXT
              Greet $who now.
                Never guess.
              TEXT;
            if ($vip) { $prompt .= sprintf(' Offer %s a cabin.', $name); }
            Log::info('Built the prompt text');
            return $prompt;
        }
        function ask($q) {
            $messages[] = ['role' => 'user', 'content' => "Question: $q"];
            $t = ['name' => 'find', 'description' => 'Find a sailing by port', 'parameters' => ['properties' => ['port' => ['type' => 'string', 'description' => 'The port of departure']]]];
        }
    }
  prompts:
    Desk.SYSTEM_PROMPT: "You work 'here'. Ask «$name» and «$user->name».\n"
    Desk.buildPrompt: "Greet «$who» now.\n  Never guess.«if $vip» Offer «$name» a cabin.«end»"
    Desk.ask.messages: "Question: «$q»"
    Desk.ask.t: "Find a sailing by port\n«port:» The port of departure"

- file: app/desk.ts
  code: |
    import { generateText, tool } from "ai";
    export const SYSTEM_PROMPT = dedent`
      You work at ${shop}.
        Never guess.
    ` as string;
    const input = z.object({ port: z.string().describe("The port of departure") });
    export const find = tool({
      description: "Find a sailing by port",
      inputSchema: input,
      execute: async ({ port }) => (port ? `Next from ${port}.` : { error: "No port was given" }),
    });
    export function buildPrompt(vip: boolean, items: Item[]) {
      console.log("Built the prompt text");
      return ["Greet the guest.", vip ? "Offer a cabin." : "", `Items: ${items.map((i) => `- the ${i.name}`).join(", ")}`].join("\n");
    }
    const ask = (q) => generateText({ model, system: "Sell ferry " + 'tickets.', prompt: `Question: ${q}` });
  prompts:
    SYSTEM_PROMPT: "You work at «shop».\n  Never guess."
    input: "«port:» The port of departure"
    find: "Find a sailing by port"
    find.execute: "«if port»Next from «port».«else»«{error:»No port was given«}»«end if»"
    buildPrompt: "Greet the guest.\n«if vip»Offer a cabin.«end if»\nItems: «items.map((i) =>»- the «i.name»«).join(\", \")»"
    ask.system: "Sell ferry tickets."
    ask.prompt: "Question: «q»"

- file: app/desk.jsx
  code: |
    const systemPrompt = String.raw`Write \n for a break.`;
    export const Page = () => <p title="Ask a question here">You are a valued customer of ours.</p>;
  prompts:
    systemPrompt: "Write \\n for a break."

// The libraries that send text to a model. A call is known by the file's imports, since `create` and `invoke` are common names.

export interface Sdk {
  name?: string;
  imports: RegExp;
  /** The last names of a call, with dots between. Every text among its arguments is sent, but for ids and keys. */
  calls: RegExp;
}

const SDKS: readonly Sdk[] = [
  {
    name: "OpenAI",
    imports: /openai|\bgroq\b|\bollama\b|\bmistralai\b|\bcohere\b|\btogether\b/i,
    calls:
      /(?:completions|responses|assistants|messages|runs)\.(?:create|parse|stream|new)\w*$|create_?chat_?completion\w*$|completechat\w*$|(?:^|\.)(?:chat|generate)$/i,
  },
  {
    name: "Anthropic",
    imports: /anthropic|claude.agent.sdk/i,
    calls: /messages\.(?:create|stream|new|parse|tool_?runner)\w*$|^query$/i,
  },
  {
    name: "Google",
    imports: /genai|generative.?ai|vertex.?ai|google\.adk|genkit/i,
    calls: /(?:generate_?content|send_?message)\w*$|generativemodel$|(?:^|\.)(?:generate|llmagent|agent)$/i,
  },
  { name: "LiteLLM", imports: /litellm/, calls: /(?:^|\.)a?(?:completion|responses)$/ },
  {
    name: "the AI SDK",
    imports: /["']ai["']|@ai-sdk\/|@mastra\//,
    calls: /^(?:(?:generate|stream)(?:Text|Object|UI)|\w*Agent)$/,
  },
  {
    name: "LangChain",
    imports: /langchain|langgraph/i,
    calls:
      /prompttemplate(?:\.\w+)?$|(?:llm|model|chain|agent)\w*\.(?:a?invoke|a?stream|a?predict|a?run|call)$|^create_?\w*agent$/i,
  },
  {
    name: "LlamaIndex",
    imports: /llama.?index/i,
    calls: /prompttemplate$|llm\.a?(?:stream_)?(?:complete|chat|predict)$|agent$/i,
  },
  { name: "Pydantic AI", imports: /pydantic_ai/, calls: /^Agent$|\.run(?:_sync|_stream)?$|^ModelRetry$/ },
  {
    imports: /\b(?:crewai|autogen\w*|agno|smolagents|strands)\b|from agents\b|@openai\/agents/,
    calls: /^(?:\w*Agent|Task)$|Runner\.run\w*$/,
  },
  {
    name: "MCP",
    imports: /\b(?:fast)?mcp\b|modelcontextprotocol/i,
    calls: /^(?:FastMCP|PromptMessage|SamplingMessage)$|\.create_?message$/i,
  },
  {
    name: "Semantic Kernel",
    imports: /semantic.?kernel|Extensions\.AI/i,
    calls: /invoke_?prompt\w*$|fromprompt\w*$|get(?:streaming)?(?:response|chatmessagecontent)\w*$/i,
  },
  {
    name: "Spring AI",
    imports: /springframework\.ai/,
    calls: /\.(?:prompt|user|system|defaultSystem)$|^Prompt(?:Template)?$/,
  },
  { name: "Bedrock", imports: /bedrock/i, calls: /converse\w*$|invoke_?model\w*$/i },
  { name: "RubyLLM", imports: /ruby_?llm/i, calls: /\.(?:ask|with_instructions)$/ },
  { name: "Rig", imports: /\brig::/, calls: /\.(?:preamble|prompt|chat)$/ },
];

/** No other kind of library has these, and a client is often made in another file. */
const UNMISTAKABLE =
  /completions\.(?:create|parse|stream|new)$|generate_?content(?:_?stream|_async)?$|create_?chat_?completion$/i;

export function listSdks(imports: string): Sdk[] {
  return SDKS.filter((sdk) => sdk.imports.test(imports));
}

const ANY: Sdk = { imports: /^/, calls: UNMISTAKABLE };

/** The SDK that a call belongs to, given the names that lead to it. */
export function findSdk(sdks: readonly Sdk[], path: readonly string[]): Sdk | undefined {
  const callee = path.slice(-3).join(".");
  return [...sdks, ANY].find(({ calls }) => calls.test(callee));
}

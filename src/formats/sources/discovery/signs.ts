// What a path or a text says about being a prompt. These are general signs, and none names a project.

/** A name in any style of writing, as words in lower case. */
export const toWords = (name: string): string =>
  name
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/g, " ")
    .toLowerCase()
    .replace(/[^a-z]+/g, " ");

/** Of a file, a folder or a key. */
export const saysPrompt = (name: string): boolean => /prompts?\b|\bprompt(?:ing|templates?)\b/.test(toWords(name));
export const saysRole = (name: string): boolean => /\b(?:system|user|instructions?|persona)\b/.test(toWords(name));

/** A name that ends in the word, and is not of a dialog or a shell. */
export const namesPrompt = (name: string): boolean =>
  /prompts? *$/.test(toWords(name)) &&
  !/\b(?:log ?in|sign ?in|password|cookie|consent|confirm|permission|install|upgrade|shell|bash|zsh|fish)\b/.test(
    toWords(name),
  );

/** Of a folder whose templates are likely to be for a model. */
export const saysModel = (name: string): boolean => /\b(?:llms?|genai|gpt|rag|personas)\b/.test(toWords(name));

/** Of a key whose string is for a model, in a file that holds some. */
export const saysText = (key: string): boolean =>
  saysPrompt(key) || saysRole(key) || /\b(?:template|backstory|goal|expected output|preamble)\b/.test(toWords(key));

export const TEMPLATE_ENDINGS =
  ".j2 .jinja .jinja2 .njk .nunjucks .tmpl .tpl .template .hbs .handlebars .mustache .liquid .gotmpl .erb .ejs .ftl".split(
    " ",
  );
export const TEMPLATE_FILE = new RegExp(`(?:${TEMPLATE_ENDINGS.join("|").replaceAll(".", "\\.")})$`, "i");
export const TEXT_FILE = /\.(?:mdx?|markdown|te?xt|prompt|prompty|poml|baml|st|xml)$/i;

const FOREIGN_FOLDER =
  /(?:^|\/)(?:\.[^/]+|node_modules|site-packages|vendor|third_party|dist|build|docs?|documentation|website|blog|__snapshots__|cassettes|playbooks|(?:group|host)_vars|roles\/[^/]+\/(?:templates|tasks|defaults|vars|handlers|meta|files)|[^/]*\{\{[^/]*)\//i;
const FOREIGN_FILE =
  /(?:^|\/)(?:\.[^/]*|(?:readme|changelog|changes|contributing|licen[sc]e|notice|security|code_of_conduct|requirements|agents\.md|claude\.md|package(?:-lock)?\.json|pyproject|tsconfig|openapi|swagger|mkdocs|docker-compose|promptbook\.json|[^/]*[.-]lock\.)[^/]*)$/i;
/** `page.html.j2` and `nginx.conf.j2`. */
const OTHER_OUTPUT =
  /\.(?:html?|css|[jt]sx?|py|sh|sql|conf|cfg|ini|service|env|ya?ml|toml|rst|tex|svg|tf|go|rs|c|h|java)\.[^./]+$/i;

/** What is no prompt even among prompts. */
const ALWAYS_FOREIGN =
  /(?:^|\/)(?:\.|node_modules\/|__snapshots__\/|(?:readme|licen[sc]e)(?:[._-]\w\w(?:[_-]\w\w)?)?(?:\.(?:md|txt))?$|(?:agents|claude)\.md$|[^/]+\.html?\.(?:erb|ejs)$|(?:package(?:-lock)?|tsconfig|promptbook)\.json$)/i;

/** The outermost folder on a path whose name says that it holds prompts. */
export function findPromptFolder(path: string): string | undefined {
  const folders = path.split("/").slice(0, -1);
  const at = folders.findIndex(saysPrompt);
  return at < 0 ? undefined : folders.slice(0, at + 1).join("/");
}

/** Where prompts are not, whatever a file holds. In a folder of prompts, `docs/` and `changelog.j2` are named for their tasks. */
export function isForeign(whole: string): boolean {
  // Other hidden folders are tools' own.
  const path = whole.replace(/(?<=^|\/)\.(?:github\/)?(?=prompts\/)/, "");
  // Nothing else has this ending, so it matters only whether the file is the project's own.
  if (/\.prompty$/i.test(path))
    return /(?:^|\/)(?:\.[^/]+|node_modules|site-packages|vendor|third_party|dist|build)\//.test(path);
  const folder = /prompt/i.test(path) ? findPromptFolder(path) : undefined;
  if (folder !== undefined && /prompts?$/i.test(folder))
    return FOREIGN_FOLDER.test(`${folder}/`) || ALWAYS_FOREIGN.test(path);
  return FOREIGN_FOLDER.test(path) || FOREIGN_FILE.test(path) || (TEMPLATE_FILE.test(path) && OTHER_OUTPUT.test(path));
}

/** A folder with one of these is a Helm chart, or a template of a project. */
export const PACKAGE_MARK = /(?:^|\/)(?:Chart\.yaml|cookiecutter\.json|copier\.ya?ml|ansible\.cfg)$/;
export const isForPeople = (path: string): boolean =>
  /(?:^|[/_.-])(?:e?mails?|sms|notifications?)(?:[/_.-]|$)/i.test(path);
export const isTranslation = (path: string): boolean =>
  /(?:^|\/)(?:locales?|i18n|l10n|lang(?:uage)?s?|translations?|messages)\//i.test(path);

/** A page, or a letter to a person. */
export function readsAsPage(text: string): boolean {
  return /<!doctype html|<(?:html|body|div|span|table|form|script|li)\b[^>]*(?:class|id|style|href|src|lang)=|\{\{-? *\.(?:Values|Release|Chart)\b|\bansible_managed\b|\bunsubscribe\b/i.test(
    text,
  );
}

const ROLE =
  /\b[Yy]ou(?: are|'re| will act as) (?:an?|the|[A-Z]\w+,|\{)[^.\n]{0,120}?\b(?:assistant|agent|AI|model|expert|bot|chatbot|specialist|analyst|engineer|reviewer|writer|translator|judge|scientist|programmer|developer|tutor|classifier|planner|editor|researcher)\b|你是一[个名位]/;

/** Ways in which a model is spoken to, and a person seldom is. */
const CUES = [
  ROLE,
  /^\s*You are (?:an? |[A-Z]\w+, )|^\s*You will (?:generate|write|summari[sz]e|classify|translate) |\banswer the (?:user's )?question\b/i,
  /\byou are (?:given|provided|requested|tasked|working (?:on|with)|to )|\byou will (?:be given|be provided|receive an?)\b/i,
  /\byour (?:\w+ )?(?:task|job|goal|role|objective) (?:is|will)\b/i,
  /\b(?:respond|reply|answer|output|return) (?:only |strictly |exactly )?(?:with|in|as|using)? ?(?:only|an? (?:single |valid )?json|valid json|json|the following format|yes or no)\b/i,
  /\byour (?:final )?(?:response|answer|output|reply) (?:must|should|will|has to)\b/i,
  /\b(?:output|response|return) format\b|\bfinal answer\b|\bstep[- ]by[- ]step\b/i,
  /\bthe user(?:'s)? (?:question|query|request|message|input|asks|wants|intent)\b/i,
  /\b(?:do not|don't|never) (?:make up|hallucinate|invent|fabricate|include any|add any|explain|reveal|output|mention)\b/i,
  /\b(?:given|based on|using|analy[sz]e|summari[sz]e|classify|translate|extract|rewrite|answer) (?:only )?the (?:following|provided|above|given)\b/i,
  /\byou (?:should|must|need to) (?:always |only |not |never )?(?:return|output|respond|answer|generate|use the \w+ tool|call)\b/i,
  /\btool calls?\b|\bchain of thought\b|<\/(?:instructions?|context|task|examples?|thinking|role)>/i,
  /请(?:根据|回答|输出|总结|分析)|你的任务/,
];

/** How many kinds of cue a text has. */
export function countCues(text: string): number {
  return CUES.filter((cue) => cue.test(text)).length;
}

/** As Prompt flow and its kin mark the messages of a template. */
export const hasRoleLines = (text: string): boolean =>
  /^#* *system:[ \t]*$/im.test(text) && /^#* *user:[ \t]*$/im.test(text);
export const opensWithRole = (text: string): boolean => ROLE.test(text.slice(0, 400));
export const hasRole = (text: string): boolean => ROLE.test(text);

/** Words or placeholders, and not a name, a path or a flag. */
export function isWording(text: string): boolean {
  return /\S\s+\S+\s+\S|\{\{|\{%|\{[a-z_]\w*\}|[\u3040-\u9fff]{4}/i.test(text) || /^\s*\S+:\s*$/.test(text);
}

/** A page for those who write the prompts beside it. */
export function isGuide(path: string, text: string): boolean {
  const isNamedSo =
    /(?:^|\/)(?:STYLE|CONTRIBUTING|CONVENTIONS|GUIDE\w*|NOTES|TODO|INDEX|CHANGELOG|HOWTO|USAGE)[\w-]*\.md$/.test(path);
  return isNamedSo && !opensWithRole(text) && countCues(text) < 2;
}

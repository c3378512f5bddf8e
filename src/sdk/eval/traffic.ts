import { isRecord } from "../../core/model/context.js";
import { fail } from "../../core/model/diagnostic.js";
import { count } from "../../core/model/wording.js";
import { parseJsonOr } from "../../core/render/params/convert.js";
import type { Endpoint } from "../run/models.js";
import { fetchDirectly, openModel } from "../run/models.js";
import type { ReplyCache, StoredAnswer } from "./cache.js";

/** What all the samples of an evaluation share. */
export interface Traffic {
  cache?: ReplyCache;
  maxCalls: number;
  /** The requests that were sent, less those that the server turned away, and those that the cache answered. */
  calls: number;
  cached: number;
}

function isReply(body: string): boolean {
  const value = parseJsonOr(body, undefined);
  return isRecord(value) && (Array.isArray(value.choices) ? value.choices.length > 0 : Array.isArray(value.content));
}

const toResponse = ({ status, body }: StoredAnswer): Response =>
  new Response(body, { status, headers: { "content-type": "application/json" } });

/** One sample's requests to one model. Each is answered from the cache, or counted and sent. */
export class Channel {
  calls = 0;
  cached = 0;
  readonly #traffic: Traffic;
  readonly #endpoint: Endpoint;
  readonly #sample: number;
  /** The requests that got a reply. A further attempt repeats one, and must not get the same reply. */
  readonly #answered: string[] = [];
  /** Kept only once a simpler request has got a reply, which shows that the fault was in the request and not in the account. */
  readonly #refusals = new Map<string, StoredAnswer>();
  #lastKey?: string;

  constructor(traffic: Traffic, endpoint: Endpoint, sample: number) {
    this.#traffic = traffic;
    this.#endpoint = endpoint;
    this.#sample = sample;
  }

  openModel(): ReturnType<typeof openModel> {
    return openModel(this.#endpoint, (url, init) => this.#fetch(String(url), init));
  }

  /** For a reply that should be asked for again next time. */
  forgetLast(): void {
    if (this.#lastKey) this.#traffic.cache?.remove(this.#lastKey);
  }

  async #send(url: string, init?: RequestInit): Promise<Response> {
    const traffic = this.#traffic;
    if (traffic.calls >= traffic.maxCalls)
      fail(
        "too-many-calls",
        `Further attempts or turns need more than the ${count(traffic.maxCalls, "call")} allowed.`,
        {
          fix: "Raise --max-calls. With --cache, the replies so far are kept.",
        },
      );
    traffic.calls++;
    const response = await fetchDirectly(url, init);
    if (response.status >= 400 && response.status < 500) traffic.calls--;
    else this.calls++;
    return response;
  }

  #keep(key: string, answer: StoredAnswer): void {
    const { apiKey } = this.#endpoint;
    // A server may quote the key. A local server's stand-in for one, such as `none`, is a common word.
    const body = apiKey && apiKey.length >= 8 ? answer.body.replaceAll(apiKey, "[key]") : answer.body;
    this.#traffic.cache?.write(key, { ...answer, body });
  }

  async #fetch(url: string, init?: RequestInit): Promise<Response> {
    const { cache } = this.#traffic;
    if (!cache) return this.#send(url, init);
    const request = String(init?.body);
    const key = JSON.stringify([url, request, this.#sample, this.#answered.filter((each) => each === request).length]);
    const stored = cache.read(key);
    const response = stored ? toResponse(stored) : await this.#send(url, init);
    const answer = stored ?? { status: response.status, body: await response.clone().text() };
    if (!stored && [400, 404, 422, 501].includes(answer.status)) this.#refusals.set(key, answer);
    if (!response.ok || !isReply(answer.body)) return response;

    this.#answered.push(request);
    this.#lastKey = key;
    for (const [each, refusal] of this.#refusals) this.#keep(each, refusal);
    this.#refusals.clear();
    if (stored) {
      this.cached++;
      this.#traffic.cached++;
    } else this.#keep(key, answer);
    return response;
  }
}

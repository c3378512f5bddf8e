import { groupBy } from "../../core/model/collections.js";
import type { BookFolder } from "../../formats/book/layout.js";
import { type Key, type Outline, readOutline, toKey, toSieve } from "../../formats/book/ties.js";
import type { Memo } from "../../formats/common/memo.js";
import type { Member, Survey } from "./survey.js";

/** Beyond this many prompts or changed fragments, finding the slice costs about as much as it saves. */
const MAX_KEYS = 300;

/** The part of a book that some prompts need: enough to read them exactly as the whole book would. */
export class Slice {
  readonly members = new Set<Member>();
  readonly #survey: Survey;
  readonly #byFolder: Map<BookFolder, Member[]>;
  readonly #memo: Memo;

  constructor(survey: Survey, memo: Memo) {
    this.#byFolder = groupBy(survey.members, ({ placement }) => placement.folder);
    this.#memo = memo;
    this.#survey = survey;
  }

  outline(member: Member): Outline {
    return readOutline(this.#memo, member.placement.folder, member);
  }

  #sift(keys: readonly Key[], folders: readonly BookFolder[]): Member[] {
    if (keys.length === 0) return [];
    const passes = toSieve(keys);
    return folders.flatMap(
      (folder) => this.#byFolder.get(folder)?.filter(({ path, content }) => passes(folder, path, content)) ?? [],
    );
  }

  /** These keys, and those of all that depends on them. Undefined if they are too many. */
  findReach(changed: readonly Key[]): Set<Key> | undefined {
    const reach = new Set(changed);
    for (let fresh = [...reach]; fresh.length > 0; ) {
      if (reach.size > MAX_KEYS) return undefined;
      const candidates = this.#sift(fresh, ["fragments", "rules"]);
      if (candidates.length > 2 * MAX_KEYS) return undefined;
      const users = candidates
        .map((member) => this.outline(member))
        .filter(({ needs }) => needs.some((key) => reach.has(key)));
      fresh = users.map(({ key }) => key).filter((key) => !reach.has(key));
      for (const key of fresh) reach.add(key);
    }
    return reach;
  }

  /** Takes in the files of these keys, these members, and all that they need. */
  gather(keys: Iterable<Key>, members: readonly Member[] = []): this {
    const expected = this.#survey.settings.expect.flatMap(({ always, never }) => [...always, ...never]);
    const wanted = new Set<Key>();
    let next = [...keys, ...expected.map((id) => toKey("fragment", id))];
    for (let found = members; found.length + next.length > 0; next = []) {
      for (const member of found) {
        this.members.add(member);
        const { key, needs } = this.outline(member);
        next.push(key, ...needs);
      }
      const fresh = [...new Set(next)].filter((key) => !wanted.has(key));
      for (const key of fresh) wanted.add(key);
      const ofKind = (kind: string): Key[] => fresh.filter((key) => key.startsWith(kind));
      found = [
        ...this.#sift(ofKind("fragment"), ["fragments"]),
        ...this.#sift(ofKind("prompt"), ["rules", "fixtures", "overrides", "code-prompts"]),
      ].filter((member) => !this.members.has(member) && wanted.has(this.outline(member).key));
    }
    return this;
  }
}

const RANKS = ["fragments", "code-prompts", "rules", "fixtures", "overrides"];

/** For each folder that may be a book, the member that does most to make it one. Without it, a slice could lose a book or rename one. */
export function pickAnchors(members: readonly Member[]): Map<string, Member> {
  const anchors = new Map<string, Member>();
  const rankOf = ({ placement }: Member): number => RANKS.indexOf(placement.folder);
  for (const member of members) {
    const known = anchors.get(member.placement.bookDir);
    if (!known || rankOf(member) < rankOf(known)) anchors.set(member.placement.bookDir, member);
  }
  return anchors;
}

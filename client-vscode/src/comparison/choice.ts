// Which strategies a comparison has.
import type { Strategy } from "../protocol";
import { canonical, withForm } from "../strategy/spelling";

export interface Choice {
  /** The listed strategies, each followed by any other forms of it that are wanted. */
  offered: Strategy[];
  names: Set<string>;
}

/** The `preferred` strategies and the file's `own`. Until there is a valid preference, it is all of them. */
export function startingChoice(listed: Strategy[], preferred: string[], own: string | undefined): Choice {
  const valid = preferred.flatMap((text) => canonical(text, listed) ?? []);
  const chosen = valid.length > 0 && valid.length === preferred.length ? valid : listed.map(({ name }) => name);
  const names = new Set(own === undefined ? chosen : [...chosen, own]);
  return { offered: [...names].reverse().reduce(withForm, listed), names };
}

const TITLES: Record<string, string> = {
  graph: "Graph reduction",
  calculus: "Explicit substitution",
  sestoft: "Abstract machine",
};

export function familyTitle(family: string): string {
  return TITLES[family] ?? family;
}

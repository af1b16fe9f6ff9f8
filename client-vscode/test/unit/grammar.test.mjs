import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { it } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(readFileSync(new URL("../../syntaxes/ef.tmLanguage.json", import.meta.url), "utf8")),
}).loadGrammar("source.ef");

/** The pieces of `source` whose innermost scope starts with `scope`. */
function marked(source, scope) {
  let state = textmate.INITIAL;
  return source.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.filter(({ scopes }) => scopes.at(-1).startsWith(scope)).map((t) => line.slice(t.startIndex, t.endIndex).trim());
  });
}

const CASES = [
  ["comments nest", "a {- b {- c -}\n d -} e", "meta.name", ["a", "e"]],
  ["dashes before a symbol are an operator", "a --> b -- c", "comment", ["-- c"]],
  ["a string holds no comment", 'f "-- \\" {-" x', "meta.name", ["f", "x"]],
  ["a pragma names a strategy", "{-# STRATEGY spine:3 #-}\nx", "support.constant", ["spine:3"]],
  ["an expectation stands out", "f 1 -- => [1,2]", "constant.numeric.expected", ["[1,2]"]],
  ["names may have primes and any letter", "größe' if' x1 αβ", "meta.name", ["größe'", "if'", "x1", "αβ"]],
  ["both spellings of a lambda", "(λx → x) (\\y -> y)", "storage.type.function", ["λ", "→", "\\", "->"]],
  ["data starts a declaration", "data T = A\nf data = data\n  data x\ndata = 1", "storage.type.data", ["data"]],
  ["import starts a declaration", "import Lib.Lists\nf import x = import x", "keyword.control.import", ["import"]],
  ["a fixity starts a declaration", "infixl 6 +++\nf = infixr 1\ninfix = 2", "keyword.other.fixity", ["infixl"]],
  ["constructors", "data T = Leaf\n  | Node l r\nNode 1 2", "entity.name.function.constructor", ["Leaf", "Node"]],
  ["definitions but not queries", "f (x:xs) [] = 1\ng n | n = 2\nf 1 == 2\nh x where x = 1", "entity.name.function", ["f", "g"]],
];

for (const [name, source, scope, expected] of CASES) {
  it(`highlighting: ${name}`, () => assert.deepEqual(marked(source, scope), expected));
}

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
  ["definitions with any pattern", "f !n ~(a, b) = 1\ng '=' '(' = 2\nh P {x = 0} 0.5 = 3\nk '='\nr {x = 1}", "entity.name.function", ["f", "g", "h"]],
  ["characters, but not primes", "f' 'a' x' y' foldl' ['(','λ']", "string", ["'a'", "'('", "'λ'"]],
  ["a quote in a character opens nothing", String.raw`f '"' x '\'' y '\\' z`, "meta.name", ["f", "x", "y", "z"]],
  ["escapes in characters", String.raw`['\n', '\'', '\DEL', '\x41']`, "constant.character.escape", ["\\n", "\\'", "\\DEL", "\\x41"]],
  ["fractions, but not ranges", "1.5 2e-3 6.02e23 [1..10] 1_000", "constant.numeric", ["1.5", "2e-3", "6.02e23", "1", "10", "1_000"]],
  ["a module header", "module A.B\n  ( f -- one\n  , module C\n  ) where\nmodule x = x", "keyword.other", ["module", "module", "where"]],
  ["the words of an import", "import qualified Data.List as L hiding (sum)\nf as hiding = as", "keyword.control", ["import", "qualified", "as", "hiding"]],
  ["the modules of an import", "import Data.List qualified as L (sort)", "entity.name.namespace", ["Data.List", "L"]],
  ["qualified names", "L.sort Data.Char.ord a.b (Just . f) x L.\\\\ y [A ..]", "entity.name.namespace", ["L.", "Data.Char.", "L."]],
  ["a qualified name in backticks", "a `L.union` b", "entity.name.function.infix", ["`L.union`"]],
  ["declarations of types", "type N = Int\nnewtype A = A N\nclass C a where\ninstance (C a) => C [a]", "storage.type", ["type", "newtype", "class", "instance"]],
  ["functions named like declarations", "type x = 1\nnewtype (x:_) = 2\nclass n = 3\ndo x = 4", "entity.name.function", ["type", "newtype", "class", "do"]],
  ["do and \\case", "main = do\n  done undo\nf = \\case\n  _ -> \\cases -> 1", "keyword.control", ["do", "case"]],
  ["a pragma names extensions", "{-# LANGUAGE Haskell2010, CPP #-}\nx", "support.constant.extension", ["Haskell2010", "CPP"]],
  ["record fields", "data P = P { x, y :: !Int\n-- why\n  , f :: (a, b) -> c }\nz :: Int", "variable.other.property", ["x", "y", "f"]],
  ["constructors around a record", "data S = C {r :: Double} | Q Int | Int :+ Int deriving Show", "entity.name.function.constructor", ["C", "Q"]],
  ["record braces", "data P = P {x :: Int}\np {x = 1} {- c -}", "punctuation.section", ["{", "}", "{", "}"]],
  ["an unfinished record spoils nothing after it", "data P = P {x :: Int\nf x = 1", "entity.name.function", ["P", "f"]],
  ["ticks", "f x = ✓x : 12✓✓(g 3)", "constant.language.tick", ["✓", "12✓✓"]],
  ["the words of a proof", "proof p left: f left >~ g\n  by induction [t/x]\n  left\n    <~> h\nleft by = 1", "keyword.control", ["proof", ">~", "by", "induction", "left", "<~>"]],
  ["reasons", "proof p: a >~ b\n  <~> {value-beta f, case-E} case x of {y -> z}", "support.function.law", ["value-beta", "case-E"]],
  ["unfinished reasons spoil nothing after them", "assume p: a >~ b\n  >~ {beta\nf x = 1", "entity.name.function", ["p", "f"]],
  ["functions named like a proof's words", "proof x = 1\nassume (x:_) = 2", "entity.name.function", ["proof", "assume"]],
];

for (const [name, source, scope, expected] of CASES) {
  it(`highlighting: ${name}`, () => assert.deepEqual(marked(source, scope), expected));
}

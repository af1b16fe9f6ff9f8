-- Higher-order code: parser combinators that work out one sum many times over.
succeed x input = [(x, input)]
andThen parser next input = concatMap (uncurry next) (parser input)
orElse first second input = case first input of
  [] -> second input
  found -> found

token test (t : rest) | test t = [(t, rest)]
token _ _ = []

chain operand code combine = operand `andThen` more
  where
    more total = (token (== code) `andThen` const operand `andThen` (more . combine total)) `orElse` succeed total

-- The tokens are numbers: -1 for plus, -2 for times, and -3 and -4 for brackets.
addition input = chain (chain atom (-2) (\a b -> a * b `mod` 1009)) (-1) (+) input
atom input = (token (>= 0) `orElse` bracketed) input
bracketed input = (token (== -3) `andThen` const addition `andThen` closed) input
closed x = token (== -4) `andThen` const (succeed x)

nested 0 n = [n]
nested depth n = [-3] ++ nested (depth - 1) n ++ [-1, depth, -4, -2] ++ nested (depth - 1) (n + 1)

size = 1500

main = print (sum (map (fst . head . addition . nested 7) [1 .. size]))
